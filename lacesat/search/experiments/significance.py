"""Which methods can be told apart: Tukey's HSD test, shown as a compact letter display.

The test is run on logarithms, since run times vary by a factor and not by an amount. With the
Tukey-Kramer form for samples of unequal sizes, two of k methods differ if

    |mean_i - mean_j|  >  q * sqrt(variance / 2 * (1 / n_i + 1 / n_j))

where `variance` is pooled over all k samples, and q is the critical value of the studentized range.
A letter is a maximal set of methods of which no two differ:

    fast     a
    middle   ab      cannot be told from either neighbour,
    slow      b      although they can be told from each other
"""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import combinations, groupby
from math import log, sqrt
from statistics import fmean
from string import ascii_letters

LEVEL = 0.05
"""The chance that a test of equal methods claims any difference at all."""

Samples = Mapping[str, Sequence[float]]


def why_untestable(sample: Sequence[float]) -> str | None:
    """Return why a sample must be kept out of the test, or None if it can take part.

    A constant sample would shrink the pooled variance, and make the others seem to differ.
    """
    if len(sample) < 2:
        return "it has a single sample"
    if min(sample) <= 0:
        return "it has a value of 0, which has no logarithm"
    if min(sample) == max(sample):
        return "its values do not vary, so read them as they stand"
    return None


@cache
def _critical_value(methods: int, degrees_of_freedom: int) -> float:
    """Return q. One quantile is far quicker than the p-value of every pair from `tukey_hsd`."""
    from scipy.stats import studentized_range

    return float(studentized_range.ppf(1 - LEVEL, methods, degrees_of_freedom))


def alike_pairs(samples: Samples) -> list[tuple[str, str]]:
    """Return the pairs that the test cannot tell apart, among two or more testable samples."""
    logs = {name: [log(value) for value in sample] for name, sample in samples.items()}
    means = {name: fmean(values) for name, values in logs.items()}
    freedom = sum(len(values) - 1 for values in logs.values())
    variance = sum((x - means[name]) ** 2 for name in logs for x in logs[name]) / freedom
    q = _critical_value(len(logs), freedom)
    return [
        (a, b)
        for a, b in combinations(logs, 2)
        if abs(means[a] - means[b])
        <= q * sqrt(variance / 2 * (1 / len(logs[a]) + 1 / len(logs[b])))
    ]


def _letter(group: int) -> str:
    """Name a group: a to z, then A to Z, then a2, b2 and so on."""
    lap, place = divmod(group, len(ascii_letters))
    return ascii_letters[place] + (str(lap + 1) if lap else "")


def _spelt(groups: Sequence[int]) -> str:
    """Write ascending groups as letters, and five or more in a row as a range.

    >>> _spelt([0, 1]), _spelt([2, 3, 4, 5, 6, 8])
    ('ab', 'c-gi')
    """
    text = ""
    for _, pairs in groupby(enumerate(groups), lambda pair: pair[1] - pair[0]):
        run = [_letter(group) for _, group in pairs]
        text += f"{run[0]}-{run[-1]}" if len(run) >= 5 else "".join(run)
    return text


def letters_of(samples: Samples) -> dict[str, str]:
    """Return the letters of each testable sample, with `a` for the group of the smallest.

    Two samples share a letter exactly if the test cannot tell them apart. One alone gets none.
    """
    if len(samples) < 2:
        return {}
    import networkx

    names = sorted(samples, key=lambda name: fmean(map(log, samples[name])))
    graph = networkx.Graph(alike_pairs(samples))
    graph.add_nodes_from(names)
    groups = sorted(networkx.find_cliques(graph), key=lambda group: sorted(map(names.index, group)))
    return {name: _spelt([i for i, group in enumerate(groups) if name in group]) for name in names}
