"""Scoring trials by a measure: which methods can be ranked, and what a failed trial costs.

Times are scored by PAR-2, the penalised average runtime of the SAT competitions.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain
from statistics import fmean, geometric_mean
from typing import NamedTuple, TypeVar

from lacesat.search.experiments.counters import COUNTER
from lacesat.search.experiments.measures import Measure
from lacesat.search.experiments.trial import Trial

VIRTUAL_BEST = "virtual best"
WRONG = "it gave a wrong answer"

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


class Ranking:
    """The methods for one `kind` of question, or for all together, ranked by one measure.

    Attributes:
        trials: The trials of that kind.
        unranked: The methods that are left out, each with the reason. One that is wrong at any
            question is left out of every ranking.
        scores: The scores of each other method.
    """

    def __init__(self, trials: Sequence[Trial], measure: Measure, kind: str | None = None) -> None:
        self.measure = measure
        self.kind = kind
        self.trials = [trial for trial in trials if kind in (None, trial.kind)]
        self.unranked: dict[str, str] = {}
        wrong = wrong_methods(trials)
        instances = {trial.instance for trial in self.trials}
        for method, own in grouped(self.trials, lambda trial: trial.method).items():
            reasons = [WRONG] if method in wrong else []
            reasons += filter(None, (_why_lacking(trial, measure) for trial in own))
            if {trial.instance for trial in own} != instances:
                reasons.append("it was not tried on every instance")
            if reasons:
                self.unranked[method] = reasons[0]
        ranked = [trial for trial in self.trials if trial.method not in self.unranked]
        self.scores = grouped(_scores_of(ranked, measure), lambda score: score.trial.method)

    @cached_property
    def means(self) -> dict[str, float]:
        """The mean score of the virtual best and of each method, best first."""
        turns = grouped(chain(*self.scores.values()), lambda score: score.trial.turn)
        best = [min(score.value for score in turn) for turn in turns.values()]
        means = {VIRTUAL_BEST: fmean(best)} if best else {}
        for method, own in self.scores.items():
            means[method] = fmean(score.value for score in own)
        return dict(sorted(means.items(), key=lambda item: item[1]))

    @cached_property
    def typical(self) -> dict[str, float]:
        """The geometric mean of each method's scores, best first. Every instance weighs alike."""
        least = self.measure.least
        means = {
            method: max(0, geometric_mean(score.value + least for score in own) - least)
            for method, own in self.scores.items()
        }
        return dict(sorted(means.items(), key=lambda item: item[1]))


def _scores_of(trials: Sequence[Trial], measure: Measure) -> Iterator[Score]:
    """Score trials, such that a failed one is worse than any that finished its instance.

    For a time it costs twice its timeout. For any other measure it costs twice the largest finished
    value, or 1 if that is 0, and an instance with no such value is skipped.
    """
    for group in grouped(trials, lambda trial: trial.instance).values():
        finished = [measure.of(trial) or 0 for trial in group if trial.status == "ok"]
        for trial in group:
            limit = [trial.timeout or trial.seconds] if measure.kind == "time" else []
            if trial.status == "ok":
                yield Score(trial, measure.of(trial) or 0)
            elif finished or limit:  # a stored answer may have taken longer than today's limit
                yield Score(trial, 2 * max(finished + limit) or 1)


def rankings_of(trials: Sequence[Trial], measure: Measure) -> list[Ranking]:
    """Return a ranking for each kind of question that the trials have."""
    return [Ranking(trials, measure, kind) for kind in dict.fromkeys(t.kind for t in trials)]
