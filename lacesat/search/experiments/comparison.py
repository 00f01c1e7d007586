"""The trials of a comparison: whether they agree, how the methods rank, and their CSV."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from lacesat.search.experiments.measures import measure_named
from lacesat.search.experiments.scores import grouped, ranking_of, scores_of
from lacesat.search.experiments.sheets import csv_of
from lacesat.search.experiments.trial import Trial

VERSION = 4
"""The format version of the store and the CSV. Each version has added columns at the end: version
1 ends with `detail`, version 2 with `timeout`, and version 3 with `error`."""


def _against_each_other(trials: Sequence[Trial]) -> Iterator[str]:
    """Yield a line for each period whose finished trials differ in their count or their digest.

    A model counter's trials have a `truth` and take no part, as they count models and not grounds.
    """
    answers: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    finished = [t for t in trials if t.status == "ok" and t.truth is None]
    digests = {(t.period, t.count): t.digest for t in finished if t.digest}
    for trial in finished:  # one that only counts agrees with any list of that length
        digest = trial.digest or digests.get((trial.period, trial.count), "no digest")
        answers[trial.period][f"{trial.count} ({digest})"].add(trial.method)
    for period, said in answers.items():
        if len(said) > 1:
            sides = (f"{answer} from {', '.join(sorted(by))}" for answer, by in said.items())
            yield f"{period}: {'; '.join(sides)}"


def _against_the_truth(trials: Sequence[Trial]) -> Iterator[str]:
    """Yield a line for each distinct wrong answer and witness, with the methods that gave it."""
    wrong = (trial for trial in trials if trial.status == "wrong")
    answers = grouped(wrong, lambda t: (t.period, t.count, t.truth, t.witness))
    for (period, count, truth, witness), group in answers.items():
        methods = ", ".join(dict.fromkeys(trial.method for trial in group))
        if count == truth:
            fault = f"and the truth is also {truth}, but the grounds are not the same"
        else:
            fault = f"but the truth is {truth}"
        answer = f"no count from {methods}" if count is None else f"{count} from {methods}, {fault}"
        yield f"{period}: {answer}" + (f"; {witness}" if witness else "")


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

    def ranking(self, by: str = "total") -> dict[str, float]:
        """Return each method's mean of a measure over its trials, best first.

        `by` is "total", "solver", "cpu", "build" or "solve" for a time in seconds, "memory",
        "conflicts", "decisions", "propagations", "variables" or "clauses", or the name of the
        same column in the CSV. For a time, a failed trial counts as twice its timeout (PAR-2).
        For any other measure it counts as twice the largest finished value of its period (1 if
        that is 0), and a period that no method finished is skipped.

        A method is left out if any of its trials is wrong, or if it lacks the measure. The entry
        "virtual best" takes the best of the other methods for each period, seed and repeat.
        """
        return ranking_of(scores_of(self.trials, measure_named(by)))

    def csv(self) -> str:
        """Return the trials as CSV, with a header and then one row for each."""
        return csv_of(Trial, self.trials, VERSION)
