"""The results in a comparison's folder: the CSV, plots, LaTeX tables, plan and report.

The report is one HTML page that needs no other file, no network and no script.
"""

import platform
from base64 import b64encode
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from html import escape
from importlib.metadata import version
from importlib.resources import files
from itertools import chain, product
from pathlib import Path
from string import Template

from lacesat.search.encoding.recipe import KEYS, Recipe, shipped_recipes
from lacesat.search.experiments.comparison import Comparison
from lacesat.search.experiments.instance import KINDS
from lacesat.search.experiments.methods import label_of
from lacesat.search.experiments.plan import Plan
from lacesat.search.experiments.plan_copy import Files, plan_files
from lacesat.search.experiments.plots import CAPTIONS, Plotted, plots
from lacesat.search.experiments.scores import grouped, rankings_of, wrong_methods
from lacesat.search.experiments.tables import Summary, Table, every_measure, summary_of
from lacesat.search.experiments.trial import Trial
from lacesat.support.files import write_atomically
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
        ["cores", f"{cores()} available"],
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
        method = row[table.headers.index("method") if "method" in table.headers else 0]
        marks = [mark for mark, methods in (("own", own), ("wrong", wrong)) if method in methods]
        lines.append(f'<tr class="{" ".join(marks)}">{cells("td", row)}</tr>')
    return '<div class="table"><table>\n' + "\n".join(lines) + "\n</table></div>"


def _html_list(items: Iterable[str], heading: str = "") -> str:
    """Return texts as a list under any heading, or nothing at all if there are none."""
    if not (html := "".join(f"<li>{escape(item)}</li>\n" for item in items)):
        return ""
    return (f"<h2>{heading}</h2>\n" if heading else "") + f"<ul>\n{html}</ul>"


def _html_figure(name: str, png: bytes) -> str:
    image = f'<img alt="{name} plot" src="data:image/png;base64,{b64encode(png).decode()}">'
    return f"<figure>{image}<figcaption>{CAPTIONS[name]}.</figcaption></figure>"


def _page(comparison: Comparison, plan: Plan, summary: Summary, figures: Mapping[str, str]) -> str:
    """Return the report. `figures` has the HTML of the plots for each kind of question."""
    trials = comparison.trials
    own = _own_methods(plan)
    wrong = wrong_methods(trials)
    overview = f"Trials: {len(trials)}. Instances: {len(plan.instances)}."
    overview += f" Methods: {len({trial.method for trial in trials})}."
    overview += f" Ranked by {plan.ranked_by.label}; less is better."
    if checkers := dict.fromkeys(trial.checked_by for trial in trials if trial.checked_by):
        overview += f" Answers were checked by: {', '.join(checkers)}."
    overview += " Your own methods are in bold." if own else ""
    rankings = (
        f"<h2>Ranking for “{kind}”</h2>\n{_html_table(table, own, wrong)}\n{figures[kind]}"
        for kind, table in summary.rankings.items()
    )
    disagreements = _html_list(comparison.disagreements, "The trials disagree")
    crashes = dict.fromkeys(f"{t.instance} {t.method}: {t.detail}" for t in trials if t.detail)
    recipes = dict.fromkeys(m.recipe for m in chain(*plan.methods.values()) if m.recipe)
    page = files("lacesat.search.experiments").joinpath("report.html").read_text("utf-8")
    return Template(page).substitute(
        overview=escape(overview),
        disagreements=disagreements and f'<div class="disagreements">{disagreements}</div>',
        notes=_html_list(summary.notes),
        rankings="\n".join(rankings),
        instances=_html_table(summary.instances, own, wrong),
        measures=_html_table(every_measure(trials), own, wrong),
        crashes=_html_list(crashes, "Failures"),
        recipes=f"<h2>Recipes</h2>\n{_html_table(_recipes(recipes, trials))}" if recipes else "",
        setting=_html_table(_setting(trials)),
    )


def _own_methods(plan: Plan) -> set[str]:
    """Return the labels of the methods with an external program or a recipe that is not shipped."""
    shipped = [None, *shipped_recipes()]
    methods = chain(*plan.methods.values())
    return {label_of(m) for m in methods if m.external or m.recipe not in shipped}


def _remove_outdated(folder: Path, written: Files) -> None:
    """Delete an earlier run's plots and rankings, which may show a method that is now wrong."""
    names = [*product(CAPTIONS, ("png", "pdf")), ("ranking", "tex")]
    for (stem, format), tail in product(names, ["", *(f"-{kind}" for kind in KINDS)]):
        name = f"{stem}{tail}.{format}"
        if name not in written:
            (folder / name).unlink(missing_ok=True)


def write_results(folder: Path, comparison: Comparison, plan: Plan) -> None:
    """Write all but the store. If there are several kinds of question, a file's name has its."""
    trials = comparison.trials
    write_atomically(folder / "trials.csv", comparison.csv())
    summary = summary_of(trials, plan.ranked_by)
    results = plan_files(plan, folder)
    results["instances.tex"] = summary.instances.latex().encode()
    results["measures.tex"] = every_measure(trials).latex().encode()
    figures = dict.fromkeys(summary.rankings, "")
    for kind, ranking in zip(summary.rankings, rankings_of(trials, plan.ranked_by)):
        tail = f"-{kind}" if len(summary.rankings) > 1 else ""
        results[f"ranking{tail}.tex"] = summary.rankings[kind].latex().encode()
        images = plots(Plotted(ranking, _own_methods(plan), plan.scatter))
        for (name, format), content in images.items():
            results[f"{name}{tail}.{format}"] = content
            if format == "png":
                figures[kind] += _html_figure(name, content)
    results["report.html"] = _page(comparison, plan, summary, figures).encode(errors="replace")
    _remove_outdated(folder, results)
    for name, content in results.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        write_atomically(folder / name, content)
