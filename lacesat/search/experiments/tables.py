"""The tables of a comparison and the notes under them, as text for terminal, report and LaTeX."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from statistics import fmean, median

from lacesat.search.experiments.measures import MEASURES, Measure
from lacesat.search.experiments.scores import WRONG, Ranking, grouped, rankings_of, wrong_methods
from lacesat.search.experiments.significance import Verdict, verdicts_on
from lacesat.search.experiments.trial import Trial

Row = dict[str, str]
"""The cells of one row, by header."""

THE_TEST = (
    "Methods that share a letter under group cannot be told apart, which does not show that they "
    "are equal (c-g is every letter from c to g). The test is Wilcoxon's signed-rank test on the "
    "ratios, paired by instance and seed, with Holm's correction. Its chance of claiming any "
    "difference among equal methods is under 5%."
)
_ROWS_ON_A_PAGE = 40
_NOT_FOR_LATEX = re.compile(r'[^ -~À-ÏÑ-Ýà-ïñ-ý]|["|]')
"""The characters that pdflatex cannot set as themselves without further packages."""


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

    def latex(self) -> str:
        """Return a tabular, or a longtable if it has too many rows for a page."""
        from tabulate import tabulate

        is_long = len(self.rows) > _ROWS_ON_A_PAGE
        text = tabulate(
            [[_NOT_FOR_LATEX.sub(_code_point, cell) for cell in row] for row in self.rows],
            [header.replace("_", " ") for header in self.headers],
            tablefmt="latex_longtable" if is_long else "latex",
            colalign=["left"] * self.left + ["right"] * (len(self.headers) - self.left),
            disable_numparse=True,
        )
        text = re.sub(r"(?m)^ (?=[\[*])", " {}", text)  # or the \\ above would take it as its own
        return ("% Needs \\usepackage{longtable}\n" if is_long else "") + text + "\n"


def _code_point(match: re.Match[str]) -> str:
    return f"<U+{ord(match[0]):04X}>"


@dataclass(frozen=True)
class Summary:
    """A comparison by one measure: a table by instance, a ranking by kind, and how to read them."""

    instances: Table
    rankings: dict[str, Table]
    notes: list[str]


def _is_unchecked(trial: Trial) -> bool:
    return trial.status == "ok" and not trial.checked_by and trial.truth is None


def _status(trials: Sequence[Trial], is_wrong: bool) -> str:
    """Sum up one method's trials of one instance. `is_wrong` says if it is wrong at any."""
    failures = grouped((t for t in trials if t.status != "ok"), lambda trial: trial.status)
    words = [
        status if len(group) == len(trials) else f"{status} ({len(group)} of {len(trials)})"
        for status, group in sorted(failures.items())
    ]
    if is_wrong and "wrong" not in failures:
        words.append("wrong elsewhere")
    return ", ".join(words) or ("ok (unchecked)" if any(map(_is_unchecked, trials)) else "ok")


def _values_by_seed(trials: Sequence[Trial], column: str) -> list[float]:
    """Return a column's mean over each seed's repeats, for the trials that ran to an answer."""
    answered = (t for t in trials if t.count is not None and getattr(t, column) is not None)
    seeds = grouped(answered, lambda trial: trial.seed).values()
    return [fmean(getattr(trial, column) for trial in repeats) for repeats in seeds]


def _solvers_share(trials: Sequence[Trial]) -> str:
    """Return the share of the finished trials' time that was spent inside a solver."""
    timed = [t for t in trials if t.status == "ok" and t.solver and t.solver_seconds is not None]
    seconds = sum(trial.seconds for trial in timed)
    return f"{sum(t.solver_seconds or 0 for t in timed) / seconds:.0%}" if seconds else ""


def _answer_cells(trials: Sequence[Trial]) -> Row:
    """Return the cells for one method's answer: a wrong one if there is any, or else the median."""
    answers = [t for t in trials if t.status == "wrong"] or [t for t in trials if t.status == "ok"]
    if not answers:
        return {}
    trial = sorted(answers, key=lambda each: each.count or 0)[(len(answers) - 1) // 2]
    row = {"answer": trial.answer}
    for column, style in {"truth": ",", "error": "+.2%", "whole_count": ".2g"}.items():
        if getattr(trial, column) is not None:
            row[column] = format(getattr(trial, column), style)
    if estimates := _values_by_seed(answers, "whole_seconds"):
        row["whole_seconds"] = f"{float(f'{median(estimates):.2g}'):,.10g}"
    return row


def _instance_rows(trials: Sequence[Trial], measure: Measure) -> list[Row]:
    """Return a row for each instance and method: by median, then the failed, and last the wrong."""
    wrong = wrong_methods(trials)
    rows = []
    for instance, group in grouped(trials, lambda trial: trial.instance).items():
        ordered = []
        for method, own in grouped(group, lambda trial: trial.method).items():
            row = {"instance": instance, "method": method, "status": _status(own, method in wrong)}
            row |= _answer_cells(own) | {"in solver": _solvers_share(own)}
            for each in MEASURES.values():
                values = _values_by_seed(own, each.column)
                row[each.column] = each.shown(median(values)) if values else ""
            values = _values_by_seed(own, measure.column)
            if len(values) > 1:
                row["min to max"] = f"{measure.shown(min(values))} to {measure.shown(max(values))}"
            failures = sum(trial.status != "ok" for trial in own)
            ordered.append(((method in wrong, failures, median(values) if values else inf), row))
        rows += [row for _, row in sorted(ordered, key=lambda pair: pair[0])]
    return rows


def _ranking_table(ranking: Ranking, verdict: Verdict, first: str) -> Table:
    """Return a ranking, followed by the methods that are left out. `first` heads the names."""
    measure = ranking.measure
    header = f"{'PAR-2' if measure.kind == 'time' else 'mean'} {measure.column}"
    rows = []
    for method, mean in ranking.means.items():
        row = {first: method, header: measure.shown(mean)}
        if method in ranking.scores:
            own = [score.trial for score in ranking.scores[method]]
            row["geometric mean"] = measure.shown(ranking.typical[method])
            row["finished"] = f"{sum(trial.status == 'ok' for trial in own)} of {len(own)}"
            row["in solver"] = _solvers_share(own)
            row["group"] = verdict.letters.get(method, "-" if verdict.letters else "")
        rows.append(row)
    for method, reason in ranking.unranked.items():
        rows.append({first: method, header: "wrong" if reason == WRONG else "not recorded"})
    return Table.of(rows, [first], [header, "geometric mean", "finished", "in solver", "group"])


def _notes_on(ranking: Ranking, verdict: Verdict) -> list[str]:
    """Say which methods are not ranked, what a failure costs, and why there is no verdict."""
    notes = []
    for reason, methods in grouped(ranking.unranked, ranking.unranked.__getitem__).items():
        notes.append(f"Not ranked, as {reason}: {', '.join(methods)}.")
    if any(t.status != "ok" and t.method not in ranking.unranked for t in ranking.trials):
        penalty = "its timeout"
        if ranking.measure.kind != "time":
            penalty = "the largest finished value of its instance, and is skipped if there is none"
        notes.append(f"In a ranking, a failed trial counts as twice {penalty}.")
    scored = (score.trial for own in ranking.scores.values() for score in own)
    samples = len({(trial.instance, trial.seed) for trial in scored})
    if verdict.untested and samples < verdict.needed:
        notes.append(
            f"Too few samples for any verdict on `{ranking.kind}`: there is one for each instance "
            f"and seed, so {samples}, and the test needs {verdict.needed}. Give more --seeds."
        )
    elif verdict.untested:
        notes.append(
            f"No verdict on {len(verdict.untested)} pair(s) of methods for `{ranking.kind}`, such "
            f"as {' and '.join(verdict.untested[0])}: their times are from different runs, between "
            "which the machine's speed may have changed. Give a new --out to measure them in turns."
        )
    return notes


def summary_of(trials: Sequence[Trial], measure: Measure) -> Summary:
    """Tabulate the trials by one measure, and test which methods differ."""
    rankings = rankings_of(trials, measure)
    verdicts = verdicts_on(rankings)
    notes = []
    if unchecked := dict.fromkeys(trial.instance for trial in trials if _is_unchecked(trial)):
        notes.append(
            f"Unchecked at {'; '.join(unchecked)}: no engine without a formula is quick there."
        )
    tables = {}
    for ranking, verdict in zip(rankings, verdicts):
        first = "method" if len(rankings) == 1 else f"method for {ranking.kind}"
        tables[str(ranking.kind)] = _ranking_table(ranking, verdict, first)
        notes += _notes_on(ranking, verdict)
    if any(verdict.letters for verdict in verdicts):
        notes.append(THE_TEST)

    rows = _instance_rows(trials, measure)
    columns = ["answer", "truth", "error", measure.column, "min to max", "seconds", "in solver"]
    columns += ["whole_count", "whole_seconds"]
    if not any("min to max" in row or "whole_count" in row for row in rows):
        columns += ["clauses", "conflicts"]  # only where there is room
    instances = Table.of(rows, ["instance", "method", "status"], columns)
    return Summary(instances, tables, list(dict.fromkeys(notes)))


def every_measure(trials: Sequence[Trial]) -> Table:
    """Tabulate the median of every measure, for each instance and method."""
    rows = _instance_rows(trials, MEASURES["total"])
    return Table.of(rows, ["instance", "method", "status"], [m.column for m in MEASURES.values()])
