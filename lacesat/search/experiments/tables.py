"""The tables of a comparison and the notes under them, as plain text for terminal and report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import inf
from statistics import median, median_low

from lacesat.search.experiments.measures import MEASURES, Measure
from lacesat.search.experiments.scores import (
    VIRTUAL_BEST,
    Score,
    grouped,
    lacking_methods,
    ranking_of,
    sample_of,
    scores_of,
    wrong_methods,
)
from lacesat.search.experiments.significance import LEVEL, letters_of, why_untestable
from lacesat.search.experiments.trial import Trial

Row = dict[str, str]
"""The cells of one row, by header."""

UNTESTED = "-"
THE_TEST = (
    "Methods that share a letter under group cannot be told apart, which does not show that they "
    "are equal (c-g is every letter from c to g). The test is Tukey's HSD (Tukey-Kramer) on the "
    f"logarithms, at {LEVEL:.0%} for each period and for the ranking. It assumes independent "
    "samples whose logarithms are normal, with the same variance for every method."
)


@dataclass(frozen=True)
class Table:
    """Rows of text. The first `left` columns are aligned left, and the rest right."""

    headers: list[str]
    rows: list[list[str]]
    left: int

    @classmethod
    def of(cls, rows: Sequence[Row], left: Sequence[str], right: Sequence[str] = ()) -> "Table":
        """Lay out rows under these headers, without any column of `right` that would be empty."""
        headers = [*left, *(h for h in dict.fromkeys(right) if any(row.get(h) for row in rows))]
        return cls(headers, [[row.get(h, "") for h in headers] for row in rows], len(left))


@dataclass(frozen=True)
class Summary:
    """A comparison by one measure: a table by period, the ranking, and how to read them."""

    periods: Table
    ranking: Table
    notes: list[str]


@dataclass(frozen=True)
class _Tested:
    """The outcome of one test: the letters of some methods, and why the others have none."""

    letters: dict[str, str]
    reasons: dict[str, str]

    def cell(self, method: str) -> str:
        return self.letters.get(method, UNTESTED if method in self.reasons else "")


def _test(scores: Sequence[Score], measure: Measure) -> _Tested:
    """Test the methods of these scores against each other. A penalty is no measurement."""
    samples, reasons = {}, {}
    for method, own in grouped(scores, lambda score: score.trial.method).items():
        sample = sample_of(own, measure)
        has_failed = any(score.trial.status != "ok" for score in own)
        if reason := "it has a failed trial" if has_failed else why_untestable(sample):
            reasons[method] = reason
        else:
            samples[method] = sample
    if len(samples) == 1:
        reasons |= dict.fromkeys(samples, "no other method can be tested")
    return _Tested(letters_of(samples), reasons)


def _spread(sample: Sequence[float], measure: Measure) -> Row:
    ends = f"{measure.shown(min(sample))} to {measure.shown(max(sample))}"
    return {"min to max": ends if len(sample) > 1 else "", "n": str(len(sample))}


def _is_unchecked(trial: Trial) -> bool:
    return trial.status == "ok" and not trial.checked_by and trial.truth is None


def _status(trials: Sequence[Trial], is_wrong: bool) -> str:
    """Sum up one method's trials of one period. `is_wrong` says if it is wrong at any period."""
    failures = grouped((t for t in trials if t.status != "ok"), lambda trial: trial.status)
    words = [
        status if len(group) == len(trials) else f"{status} ({len(group)} of {len(trials)})"
        for status, group in sorted(failures.items())
    ]
    if is_wrong and "wrong" not in failures:
        words.append("wrong elsewhere")
    return ", ".join(words) or ("ok (unchecked)" if any(map(_is_unchecked, trials)) else "ok")


def _answered(trials: Sequence[Trial], measure: Measure) -> list[Score]:
    """Return the values of the trials that ran to an answer, right or wrong."""
    values = ((t, measure.of(t)) for t in trials if t.status in ("ok", "wrong"))
    return [Score(trial, value) for trial, value in values if value is not None]


def _medians(trials: Sequence[Trial]) -> Row:
    """Return the cells for one method at one period: its answer, and each measure's median."""
    row = {"period": trials[0].period, "method": trials[0].method}
    answers = [t for t in trials if t.status == "wrong"] or [t for t in trials if t.status == "ok"]
    for column, style in {"count": ",", "truth": ",", "error": "+.2%"}.items():
        values = [value for t in answers if (value := getattr(t, column)) is not None]
        row[column] = format(median_low(values), style) if values else ""
    for measure in MEASURES.values():
        sample = sample_of(_answered(trials, measure), measure)
        row[measure.column] = measure.shown(median(sample)) if sample else ""
    return row


def _period_rows(
    trials: Sequence[Trial], measure: Measure, wrong: Sequence[str], tested: _Tested | None
) -> list[Row]:
    """Return one period's rows: by median, then the methods that failed, and last the wrong."""
    rows = []
    for method, own in grouped(trials, lambda trial: trial.method).items():
        sample = sample_of(_answered(own, measure), measure)
        row = _medians(own) | {"status": _status(own, method in wrong)}
        if tested:
            row |= {"group": tested.cell(method)} | (_spread(sample, measure) if sample else {})
        failures = sum(trial.status != "ok" for trial in own)
        rows.append(((method in wrong, failures, median(sample) if sample else inf), row))
    return [row for _, row in sorted(rows, key=lambda pair: pair[0])]


def _ranking_table(
    scores: Sequence[Score], measure: Measure, unranked: Mapping[str, str], tested: _Tested | None
) -> Table:
    """Return the ranking, followed by the `unranked` methods, each with a word for its score."""
    header = f"{'PAR-2' if measure.kind == 'time' else 'mean'} {measure.column}"
    by_method = grouped(scores, lambda score: score.trial.method)
    rows = []
    for method, mean in ranking_of(scores).items():
        row = {"method": method, header: measure.shown(mean)}
        if tested and method != VIRTUAL_BEST:
            sample = sample_of(by_method[method], measure)
            row |= {"median": measure.shown(median(sample)), "group": tested.cell(method)}
            row |= _spread(sample, measure)
        rows.append(row)
    rows += [{"method": method, header: word} for method, word in unranked.items()]
    return Table.of(rows, ["method"], [header, "median", "min to max", "n", "group"])


def _notes_on_trials(trials: Sequence[Trial], measure: Measure) -> list[str]:
    """Say what is unchecked, what is not ranked, and what a failure costs."""
    notes = []
    if unchecked := dict.fromkeys(trial.period for trial in trials if _is_unchecked(trial)):
        notes.append(
            f"Unchecked at {', '.join(unchecked)}: no engine without a formula is quick there."
        )
    reasons = lacking_methods(trials, measure)
    reasons |= dict.fromkeys(wrong_methods(trials), "it gave a wrong answer")
    for reason, methods in grouped(reasons, reasons.__getitem__).items():
        notes.append(f"Not ranked, as {reason}: {', '.join(methods)}.")
    if any(t.status != "ok" and t.method not in reasons for t in trials):
        penalty = "its timeout"
        if measure.kind != "time":
            penalty = "the largest finished value of its period, and is skipped if there is none"
        notes.append(f"In the ranking, a failed trial counts as twice {penalty}.")
    return notes


def _notes_on_tests(tests: Sequence[_Tested], measure: Measure) -> list[str]:
    """Say what a sample is, what the letters mean, and why some methods have none."""
    sample = "seed, whose repeats count once" if measure.is_fixed_by_seed else "seed and repeat"
    notes = [
        f"There is one sample for each {sample}. A period shows the median of those that "
        "finished. In the ranking, a sample is the mean over the periods."
    ]
    if any(tested.letters for tested in tests):
        notes.append(THE_TEST)
    if reasons := dict.fromkeys(reason for tested in tests for reason in tested.reasons.values()):
        notes.append(f"A method marked {UNTESTED} is not tested, as {'; or '.join(reasons)}.")
    return notes


def summary_of(trials: Sequence[Trial], measure: Measure) -> Summary:
    """Tabulate the trials by one measure, and test the methods if they have several samples."""
    scores, wrong = scores_of(trials, measure), wrong_methods(trials)
    runs = {(t.seed, 0 if measure.is_fixed_by_seed else t.repeat) for t in trials}
    has_spread = len(runs) > 1
    rows, tests = [], []
    for period, group in grouped(trials, lambda trial: trial.period).items():
        tests.append(_test([score for score in scores if score.trial.period == period], measure))
        rows += _period_rows(group, measure, wrong, tests[-1] if has_spread else None)
    overall = _test(scores, measure)

    columns = ["count", "truth", "error", measure.column, "min to max", "n", "group", "seconds"]
    columns += [] if has_spread else ["clauses", "conflicts"]  # only where there is room
    unranked = dict.fromkeys(lacking_methods(trials, measure), "not recorded")
    unranked |= dict.fromkeys(wrong, "wrong")
    notes = _notes_on_trials(trials, measure)
    if has_spread:
        notes += _notes_on_tests([*tests, overall], measure)
    elif measure.is_fixed_by_seed:
        notes.append(
            f"One seed each: a test needs --seeds, as a repeat has the same {measure.label}."
        )
    else:
        notes.append("One trial each: to test whether methods differ, give --seeds or --repeats.")
    return Summary(
        Table.of(rows, ["period", "method", "status"], columns),
        _ranking_table(scores, measure, unranked, overall if has_spread else None),
        notes,
    )


def every_measure(trials: Sequence[Trial]) -> Table:
    """Tabulate the median of every measure, for each period and method."""
    wrong, rows = wrong_methods(trials), []
    for group in grouped(trials, lambda trial: trial.period).values():
        rows += _period_rows(group, MEASURES["total"], wrong, None)
    return Table.of(rows, ["period", "method", "status"], [m.column for m in MEASURES.values()])
