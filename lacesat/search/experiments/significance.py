"""Which methods can be told apart: paired tests with Holm's correction, shown as letters.

Two methods give one sample for each instance and seed: the logarithm of the ratio of their scores.
If the methods are equal, that is as likely to be positive as negative, whatever the variances,
drift and timeouts, since they ran in a random order. Wilcoxon's signed-rank test needs no more.

A letter is a maximal set of methods of which no two differ:

    fast     a
    middle   ab      cannot be told from either neighbour,
    slow      b      although they can be told from each other
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations, groupby
from math import ceil, log, log2
from statistics import fmean
from string import ascii_letters
from typing import NamedTuple, TypeVar

from lacesat.search.experiments.measures import Measure
from lacesat.search.experiments.scores import Ranking, Score, grouped
from lacesat.search.experiments.trial import UNKNOWN_START

LEVEL = 0.04
"""The chance that a comparison of equal methods claims any difference. We promise at most 5%, and
the rest is a margin for ties, and for the normal approximation on large samples."""
_EXACT_UP_TO = 50

Key = TypeVar("Key")


def log_ratios(first: Sequence[Score], second: Sequence[Score], measure: Measure) -> list[float]:
    """Return two methods' samples, each the mean over the repeats of one instance and seed.

    Times are paired only if they were measured in turns, that is by one run of `compare`.
    """
    others = {score.trial.turn: score for score in second}
    ratios = []
    for trial, value in first:
        other = others.get(trial.turn)
        if other is None:
            continue
        if measure.kind != "time" or UNKNOWN_START != trial.started == other.trial.started:
            ratio = log(value + measure.least) - log(other.value + measure.least)
            ratios.append(Score(trial, ratio))
    samples = grouped(ratios, lambda score: (score.trial.instance, score.trial.seed))
    return [fmean(score.value for score in repeats) for repeats in samples.values()]


def p_value(samples: Sequence[float]) -> float:
    """Test whether samples are symmetric about 0. A 0, as of two timeouts, is no evidence."""
    from scipy.stats import wilcoxon

    signed = [sample for sample in samples if sample]
    if not signed:
        return 1
    return float(wilcoxon(signed, method="exact" if len(signed) <= _EXACT_UP_TO else "auto").pvalue)


def _significant(p_values: Mapping[Key, float]) -> set[Key]:
    """Apply Holm's method: of m tests, the best must beat LEVEL / m, the next LEVEL / (m - 1)."""
    found: set[Key] = set()
    for key in sorted(p_values, key=p_values.__getitem__):
        if p_values[key] > LEVEL / (len(p_values) - len(found)):
            break
        found.add(key)
    return found


def samples_needed(tests: int) -> int:
    """Return the fewest samples that can give a verdict. With n alike in sign, p is 2 / 2^n.

    >>> samples_needed(1), samples_needed(45)
    (6, 12)
    """
    return ceil(log2(2 * max(tests, 1) / LEVEL))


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


def _letters(names: Sequence[str], alike: Iterable[tuple[str, str]]) -> dict[str, str]:
    """Give letters to names, `a` to the first, such that just the `alike` pairs share one."""
    import networkx

    graph = networkx.Graph(list(alike))
    graph.add_nodes_from(names)
    groups = sorted(networkx.find_cliques(graph), key=lambda group: sorted(map(names.index, group)))
    return {name: _spelt([i for i, group in enumerate(groups) if name in group]) for name in names}


class Verdict(NamedTuple):
    """The outcome of the tests for one ranking."""

    letters: dict[str, str]
    """The letters of each method that could be tested against some other."""
    needed: int
    """How many samples a pair of methods needs to be tested."""
    untested: list[tuple[str, str]]
    """The pairs that have fewer."""


def verdicts_on(rankings: Sequence[Ranking]) -> list[Verdict]:
    """Test each pair of methods within each ranking. One correction covers all the tests."""
    samples = {
        (ranking, a, b): log_ratios(ranking.scores[a], ranking.scores[b], ranking.measure)
        for ranking in rankings
        for a, b in combinations(ranking.typical, 2)
    }
    needed = samples_needed(len(samples))
    p_values = {key: p_value(own) for key, own in samples.items() if len(own) >= needed}
    differing = _significant(p_values)
    verdicts = []
    for ranking in rankings:
        pairs = list(combinations(ranking.typical, 2))
        untested = [pair for pair in pairs if (ranking, *pair) not in p_values]
        tested = {name for pair in pairs if (ranking, *pair) in p_values for name in pair}
        names = [name for name in ranking.typical if name in tested]
        alike = (pair for pair in combinations(names, 2) if (ranking, *pair) not in differing)
        verdicts.append(Verdict(_letters(names, alike) if names else {}, needed, untested))
    return verdicts
