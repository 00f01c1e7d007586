"""The report of a comparison: one HTML page that needs no other file, no network and no script."""

import platform
from base64 import b64encode
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from html import escape
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path
from string import Template

from lacesat.search.encoding.recipe import KEYS, Recipe
from lacesat.search.experiments.command_line import CommandLine
from lacesat.search.experiments.comparison import Comparison
from lacesat.search.experiments.measures import Measure
from lacesat.search.experiments.scores import grouped, wrong_methods
from lacesat.search.experiments.tables import Table, every_measure, summary_of
from lacesat.search.experiments.trial import Trial
from lacesat.support.workers.machine import cores


def _processor() -> str:
    """Return the processor's model, or its architecture where the system names no model."""
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text("utf-8", "replace").splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


def _setting(trials: Sequence[Trial]) -> Table:
    """Tabulate the versions that the trials ran with, and this machine."""
    rows = [
        [f"versions in {len(group)} of {len(trials)} trials", versions or "not recorded"]
        for versions, group in grouped(trials, lambda trial: trial.versions).items()
    ]
    rows += [
        ["statistics and plots", f"scipy={version('scipy')} matplotlib={version('matplotlib')}"],
        ["processor", _processor()],
        ["cores", f"{cores()} available; the trials run one at a time"],
        ["system", f"{platform.system()} {platform.machine()}"],
    ]
    return Table(["what", "value"], rows, 2)


def _recipes(recipes: Iterable[Recipe], trials: Sequence[Trial]) -> Table:
    """Tabulate each recipe's choices, and for own variants the hash of the formula by period."""
    rows = []
    for recipe in recipes:
        hashed = (trial for trial in trials if trial.encoding == recipe.name and trial.formula)
        hashes = dict.fromkeys(f"{trial.period}: {trial.formula}" for trial in hashed)
        rows.append({"recipe": recipe.name, **recipe.choices(), "formula": "\n".join(hashes)})
    formula = ["formula"] if any(row["formula"] for row in rows) else []
    return Table.of(rows, ["recipe", *KEYS, *formula])


def _html_table(table: Table, own: Collection[str] = (), wrong: Collection[str] = ()) -> str:
    """Return a table as HTML, with the rows of own and of wrong methods marked."""

    def cells(tag: str, texts: Iterable[str]) -> str:
        html = ""
        for i, text in enumerate(texts):
            align = ' class="number"' if i >= table.left else ""
            html += f"<{tag}{align}>{escape(text)}</{tag}>"
        return html

    lines = [f"<thead><tr>{cells('th', (h.replace('_', ' ') for h in table.headers))}</tr></thead>"]
    for row in table.rows:
        method = dict(zip(table.headers, row)).get("method")
        marks = [mark for mark, methods in (("own", own), ("wrong", wrong)) if method in methods]
        lines.append(f'<tr class="{" ".join(marks)}">{cells("td", row)}</tr>')
    return '<div class="table"><table>\n' + "\n".join(lines) + "\n</table></div>"


def _html_list(items: Iterable[str], heading: str = "") -> str:
    """Return texts as a list under any heading, or nothing at all if there are none."""
    if not (html := "".join(f"<li>{escape(item)}</li>\n" for item in items)):
        return ""
    return (f"<h2>{heading}</h2>\n" if heading else "") + f"<ul>\n{html}</ul>"


def report(
    comparison: Comparison,
    measure: Measure,
    *,
    recipes: Sequence[Recipe],
    own: Collection[str],
    plots: Mapping[str, bytes],
    command: CommandLine,
) -> str:
    """Return the page. `own` names the user's own methods, and `plots` has PNG files by name."""
    trials = comparison.trials
    summary, wrong = summary_of(trials, measure), wrong_methods(trials)
    periods = ", ".join(dict.fromkeys(trial.period for trial in trials))
    overview = f"Trials: {len(trials)}. Methods: {len({trial.method for trial in trials})}."
    overview += f" Ranked by {measure.label}; less is better."
    if checkers := dict.fromkeys(trial.checked_by for trial in trials if trial.checked_by):
        overview += f" Answers were checked by the engine {' or '.join(checkers)}."
    overview += " Your own methods are in bold." if own else ""
    disagreements = _html_list(comparison.disagreements, "The trials disagree")
    crashes = dict.fromkeys(f"{t.period} {t.method}: {t.detail}" for t in trials if t.detail)
    images = (
        f'<img alt="{Path(name).stem} plot" src="data:image/png;base64,{b64encode(png).decode()}">'
        for name, png in plots.items()
    )
    page = files("lacesat.search.experiments").joinpath("report.html").read_text("utf-8")
    return Template(page).substitute(
        title=escape(f"Comparison of methods at {periods}"),
        overview=escape(overview),
        disagreements=disagreements and f'<div class="disagreements">{disagreements}</div>',
        ranking=_html_table(summary.ranking, own, wrong),
        notes=_html_list(summary.notes),
        plots="\n".join(images),
        periods=_html_table(summary.periods, own, wrong),
        measures=_html_table(every_measure(trials), own, wrong),
        crashes=_html_list(crashes, "Failures"),
        recipes=f"<h2>Recipes</h2>\n{_html_table(_recipes(recipes, trials))}" if recipes else "",
        command=escape(command.text),
        caveats=_html_list(command.caveats),
        setting=_html_table(_setting(trials)),
    )
