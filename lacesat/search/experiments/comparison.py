"""The trials of a comparison: whether they agree, how the methods rank, and their CSV."""

from collections import defaultdict
from dataclasses import dataclass
from statistics import fmean

from lacesat.search.experiments.sheets import csv_of
from lacesat.search.experiments.trial import Trial, timed_by

VERSION = 4
"""The format version of the store and the CSV. Each version has added columns at the end: version
1 ends with `detail`, version 2 with `timeout`, and version 3 with `error`."""
VIRTUAL_BEST = "virtual best"


@dataclass(frozen=True)
class Comparison:
    """All trials, and for each period on which they disagree, who said what."""

    trials: tuple[Trial, ...]

    @property
    def disagreements(self) -> list[str]:
        """A model counter is held against the truth, and the rest against each other."""
        answers: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
        finished = [t for t in self.trials if t.status == "ok" and t.truth is None]
        digests = {(t.period, t.count): t.digest for t in finished if t.digest}
        for trial in finished:  # one that only counts agrees with any list of that length
            digest = trial.digest or digests.get((trial.period, trial.count), "no digest")
            answers[trial.period][f"{trial.count} ({digest})"].add(trial.method)
        wrong = (
            f"{t.period}: {t.count} from {t.method}, but the truth is {t.truth}"
            for t in self.trials
            if t.status == "wrong"
        )
        return [
            f"{period}: " + "; ".join(f"{a} from {', '.join(sorted(by))}" for a, by in said.items())
            for period, said in answers.items()
            if len(said) > 1
        ] + list(dict.fromkeys(wrong))

    @property
    def par2(self) -> dict[str, float]:
        """The `ranking` by total time."""
        return self.ranking("total")

    def ranking(self, by: str = "total") -> dict[str, float]:
        """Each method's mean seconds, a failed trial counting as twice its timeout; best first.

        `by` is "total" or "solver". A method with a trial that was stored without that time is
        left out. The virtual best takes the fastest method for each period, seed and repeat.
        """
        scores: dict[str, list[float]] = defaultdict(list)
        best: dict[tuple[str, int, int], float] = {}
        for trial in timed_by(self.trials, by):
            score = trial.seconds if trial.status == "ok" else 2 * (trial.timeout or trial.seconds)
            scores[trial.method].append(score)
            best[trial.instance] = min(score, best.get(trial.instance, score))
        means = {VIRTUAL_BEST: fmean(best.values())} if best else {}
        means |= {method: fmean(values) for method, values in scores.items()}
        return dict(sorted(means.items(), key=lambda item: item[1]))

    def csv(self) -> str:
        """One row a trial."""
        return csv_of(Trial, self.trials, VERSION)
