"""Scoring trials by a measure: which methods can be ranked, and what a failed trial costs.

Times are scored by PAR-2, the penalised average runtime of the SAT competitions.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from statistics import fmean
from typing import NamedTuple, TypeVar

from lacesat.search.experiments.counters import COUNTER
from lacesat.search.experiments.measures import Measure
from lacesat.search.experiments.trial import Trial

VIRTUAL_BEST = "virtual best"

Item = TypeVar("Item")
Key = TypeVar("Key")


class Score(NamedTuple):
    """A trial with its value of a measure, or with its penalty if it failed."""

    trial: Trial
    value: float


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    """Return the items by key, in the order in which the keys first appear."""
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return dict(groups)


def wrong_methods(trials: Iterable[Trial]) -> list[str]:
    """Return the methods that gave a wrong answer in any trial."""
    return list(dict.fromkeys(trial.method for trial in trials if trial.status == "wrong"))


def _why_lacking(trial: Trial, measure: Measure) -> str | None:
    """Return why a trial's method has no such measure, or None if the trial shows no lack."""
    if measure.kind == "count" and not trial.encoding and trial.engine != "cpsat":
        is_lacking = measure.of(trial) is None  # with no formula, even finishing would give none
    else:
        is_lacking = trial.status == "ok" and measure.of(trial) is None
    if not is_lacking:
        return None
    if trial.engine == COUNTER:
        return f"the trial of a model counter records no {measure.column}"
    if measure.kind == "count":
        return f"its {'solver' if trial.encoding else 'engine'} reports no {measure.column}"
    return f"it has a trial that was stored before {measure.column} was recorded"


def lacking_methods(trials: Sequence[Trial], measure: Measure) -> dict[str, str]:
    """Return the methods that are not wrong but lack the measure, each with the reason."""
    wrong = wrong_methods(trials)
    return {
        trial.method: reason
        for trial in trials
        if trial.method not in wrong and (reason := _why_lacking(trial, measure))
    }


def rankable(trials: Sequence[Trial], measure: Measure) -> list[Trial]:
    """Return the trials of the methods that are never wrong and always have the measure."""
    left_out = {*wrong_methods(trials), *lacking_methods(trials, measure)}
    return [trial for trial in trials if trial.method not in left_out]


def scores_of(trials: Sequence[Trial], measure: Measure) -> list[Score]:
    """Score the `rankable` trials.

    For a time, a failed trial costs twice its timeout. For any other measure it costs twice the
    largest finished value of its period, or 1 if that is 0. A period with no such value is skipped.
    """
    trials = rankable(trials, measure)
    finished = grouped((t for t in trials if t.status == "ok"), lambda trial: trial.period)
    largest = {p: max(measure.of(t) or 0 for t in group) for p, group in finished.items()}
    scores = []
    for trial in trials:
        if trial.status == "ok":
            scores.append(Score(trial, measure.of(trial) or 0))
        elif measure.kind == "time":
            scores.append(Score(trial, 2 * (trial.timeout or trial.seconds)))
        elif trial.period in largest:
            scores.append(Score(trial, 2 * largest[trial.period] or 1))
    return scores


def ranking_of(scores: Sequence[Score]) -> dict[str, float]:
    """Return the mean score of the virtual best and of each method, best first."""
    instances = grouped(scores, lambda score: score.trial.instance).values()
    best = [min(score.value for score in instance) for instance in instances]
    means = {VIRTUAL_BEST: fmean(best)} if best else {}
    for method, own in grouped(scores, lambda score: score.trial.method).items():
        means[method] = fmean(score.value for score in own)
    return dict(sorted(means.items(), key=lambda item: item[1]))


def sample_of(scores: Iterable[Score], measure: Measure) -> list[float]:
    """Return one method's mean score for each seed and repeat.

    If a seed fixes the measure, its repeats are no new evidence, and there is one value a seed.
    """
    if measure.is_fixed_by_seed:
        runs = list(grouped(scores, lambda score: score.trial.seed).values())
    else:
        runs = list(grouped(scores, lambda score: (score.trial.seed, score.trial.repeat)).values())
    return [fmean(score.value for score in run) for run in runs]
