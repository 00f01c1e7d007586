"""The trials of a comparison: whether they agree, how the methods rank, and their CSV."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from lacesat.errors import unknown
from lacesat.search.experiments.instance import FIND, KINDS, OPTIMUM
from lacesat.search.experiments.measures import measure_named
from lacesat.search.experiments.scores import Ranking, grouped
from lacesat.search.experiments.sheets import csv_of
from lacesat.search.experiments.trial import Trial

VERSION = 5
"""The format version of the store and the CSV. Each version has added columns at the end: version
1 ends with `detail`, version 2 with `timeout`, 3 with `error`, and 4 with `formula`."""


def _against_each_other(trials: Sequence[Trial]) -> Iterator[str]:
    """Yield a line for each instance whose finished trials differ in their answer or their digest.

    A model counter's trials have a `truth` and take no part, as they count models and not grounds.
    """
    finished = (t for t in trials if t.status == "ok" and t.truth is None)
    for instance, group in grouped(finished, lambda trial: trial.instance).items():
        digests = {trial.answer: trial.digest for trial in group if trial.digest}
        said = defaultdict(set)
        for trial in group:  # one that only counts agrees with any list of that length
            digest = trial.digest or digests.get(trial.answer, "no digest")
            said[f"{trial.answer} ({digest})"].add(trial.method)
        if len(said) > 1:
            sides = (f"{answer} from {', '.join(sorted(by))}" for answer, by in said.items())
            yield f"{instance}: {'; '.join(sides)}"


def _against_the_truth(trials: Sequence[Trial]) -> Iterator[str]:
    """Yield a line for each distinct wrong answer and witness, with the methods that gave it."""
    wrong = (trial for trial in trials if trial.status == "wrong")
    for group in grouped(wrong, lambda t: (t.instance, t.answer, t.truth, t.witness)).values():
        trial = group[0]
        methods = ", ".join(dict.fromkeys(each.method for each in group))
        line = f"{trial.instance}: {trial.answer or 'no answer'} from {methods}"
        if trial.answer and trial.truth is not None and trial.kind != FIND:
            if trial.kind != OPTIMUM and trial.count == trial.truth:
                line += f", and the truth is also {trial.truth:,}, but the grounds are not the same"
            else:
                line += f", but the truth is {trial.truth:,}"
        yield f"{line}; {trial.witness}" if trial.witness else line


@dataclass(frozen=True)
class Comparison:
    """The result of `compare`: its trials, their rankings, and any disagreement between them."""

    trials: tuple[Trial, ...]

    @property
    def disagreements(self) -> list[str]:
        """One line for each conflict between answers. The list is empty if all is well.

        A wrong trial is reported with the true count and its witness. The other finished trials,
        checked or not, are held against each other, except for those of model counters.
        """
        return [*_against_each_other(self.trials), *_against_the_truth(self.trials)]

    @property
    def par2(self) -> dict[str, float]:
        """Each method's PAR-2 score in seconds, best first. It equals `ranking("total")`."""
        return self.ranking("total")

    def ranking(self, by: str = "total", kind: str | None = None) -> dict[str, float]:
        """Return each method's mean of a measure over its trials, best first.

        `by` is "total", "solver", "cpu", "build" or "solve" for a time in seconds, "memory",
        "conflicts", "decisions", "propagations", "restarts", "models", "lazy_cuts", "variables" or
        "clauses", or the name of the same column in the CSV. For a time, a failed trial counts as
        twice its timeout (PAR-2). For any other measure it counts as twice the largest finished
        value of its instance (1 if that is 0), and an instance that no method finished is skipped.

        `kind` keeps to one kind of question: "list", "sample", "find" or "optimum".

        A method is left out if any of its trials is wrong, if it lacks the measure, or if it was
        not tried on every instance. The entry "virtual best" takes the best of the other methods
        for each instance, seed and repeat.
        """
        if kind not in (None, *KINDS):
            raise unknown("kind of question", kind, KINDS)
        return Ranking(self.trials, measure_named(by), kind).means

    def csv(self) -> str:
        """Return the trials as CSV, with a header and then one row for each."""
        return csv_of(Trial, self.trials, VERSION)
