"""Running a comparison: one trial for each period, method, seed and repeat.

A method is a recipe with a solver or a model counter, or else an engine other than `sat`.
"""

import logging
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

from lacesat.backends.external import External, Library, Program
from lacesat.errors import InputError, LacesatError, require_positive, require_whole, unknown
from lacesat.search.encoding.identity import variants_hash
from lacesat.search.encoding.plugin import PluginError
from lacesat.search.encoding.recipe import (
    Recipe,
    borrows_shipped_name,
    recipe_of,
    renamed,
    shipped_recipes,
)
from lacesat.search.engines.method import Method, Mismatch
from lacesat.search.experiments import counters
from lacesat.search.experiments.command_line import CommandLine, command_line, path_word
from lacesat.search.experiments.comparison import Comparison
from lacesat.search.experiments.judge import Judge
from lacesat.search.experiments.limits import LimitedRun, Limits
from lacesat.search.experiments.measures import Measure, measure_named
from lacesat.search.experiments.scores import lacking_methods
from lacesat.search.experiments.store import OWN_MARK, Keys, Row, TrialStore
from lacesat.search.experiments.trial import Trial, measure
from lacesat.search.experiments.truth import why_unknown
from lacesat.search.problem.problem import Problem
from lacesat.support.files import write_atomically
from lacesat.support.programs import words_of
from lacesat.support.workers.progress import Progress, Reporter
from lacesat.version import versions

MAX_TRIALS = 100_000

log = logging.getLogger("lacesat")


def listed(value: Any) -> list[Any]:
    """Return an iterable's items, or a list of just the value if it is a string or no iterable."""
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def _methods(encodings: Any, solvers: Any, own: list[External], engines: Any) -> list[Method]:
    """Return the engines, with `sat` once for each recipe and each solver that can take it."""
    names = listed(engines or [])
    if not names or ((encodings or solvers or own) and "sat" not in names):
        names.insert(0, "sat")
    backends: list[Any] = [(solver, None) for solver in listed(solvers or [])]
    backends += [(None, external) for external in own]
    methods, mismatches = [], {}
    for engine in names:
        recipes = listed(encodings or None) if engine == "sat" else [None]
        for recipe, backend in product(recipes, (engine == "sat" and backends) or [(None, None)]):
            try:
                methods.append(Method.of(engine, recipe, *backend))
            except Mismatch as mismatch:
                mismatches[recipe] = mismatch
    for skipped in mismatches.values():
        if not methods:
            raise skipped
        log.info("note: some trials are left out, as %s", skipped)
    return methods


def _counters(encodings: Any, commands: Any, problems: list[Problem]) -> list[Method]:
    """Return a method for each model counter and each recipe whose formula has a known count."""
    programs = [Program(words_of(command, "the counter")) for command in listed(commands or [])]
    known, reasons = [], []
    for recipe in map(recipe_of, listed(encodings or counters.DEFAULT_RECIPE) if programs else []):
        reason = next(filter(None, (why_unknown(problem, recipe) for problem in problems)), None)
        known += [] if reason else [recipe]
        reasons += [reason] if reason else []
    for reason in reasons:
        if not known:
            raise InputError(f"a counter's answer could not be checked: {reason}")
        log.info("note: some trials are left out, as %s", reason)
    return [Method(counters.COUNTER, r, str(p), external=p) for r, p in product(known, programs)]


def _told_from_shipped(methods: list[Method]) -> list[Method]:
    """Mark the name of each recipe that has a shipped one's name but makes other choices."""
    recipes = dict.fromkeys(method.recipe for method in methods if method.recipe)
    marked = {r: renamed(r, r.name + OWN_MARK) for r in recipes if borrows_shipped_name(r)}
    for old, new in marked.items():
        log.info("note: a shipped recipe is called %s too, so yours is %r", old.name, new.name)
    return [replace(m, recipe=marked[m.recipe]) if m.recipe in marked else m for m in methods]


def _label(method: Method) -> str:
    """Return the name that `Trial.method` gives to a method."""
    return f"{method.recipe.name}/{method.solver}" if method.recipe else method.engine


def _two_of(methods: list[Method], names: Any) -> list[str]:
    """Return the labels of two methods, each named in full or by a recipe or solver of its own."""
    if len(names := listed(names)) != 2:
        raise InputError(f"a scatter plot takes two methods, not {len(names)}")
    found, unmarked = [], {_label(m): _label(m).replace(OWN_MARK, "") for m in methods}
    for name in names:
        labels = [
            _label(m) for m in methods if name in (_label(m), m.solver, m.recipe and m.recipe.name)
        ] or [label for label, bare in unmarked.items() if name in (bare, bare.partition("/")[0])]
        if len(labels) != 1:
            raise unknown("method", name, map(_label, methods))
        found += labels
    return found


def _hashed(task: tuple[Problem, Recipe]) -> Iterator[str]:
    yield variants_hash(*task)


class _Runner:
    """Gives each trial of a comparison: from the store if it is there, and else by running it."""

    def __init__(self, store: TrialStore, limits: Limits) -> None:
        self._store, self._limits, self._judge = store, limits, Judge(limits)
        self._hashes: dict[tuple[Problem, str], str | None] = {}
        self.reused = 0

    def _formula_hash(self, problem: Problem, recipe: Recipe | None) -> str | None:
        """Hash the recipe's own variants, within the limits of a trial. None means that failed."""
        if not recipe or not recipe.own_families:
            return ""
        if (key := (problem, recipe.name)) not in self._hashes:
            try:
                self._hashes[key] = LimitedRun(self._limits).result(_hashed, (problem, recipe))
            except PluginError:
                raise
            except LacesatError:  # the trial will fail in the same way, and say how
                self._hashes[key] = None
        return self._hashes[key]

    def trial(self, problem: Problem, method: Method, repeat: int) -> Trial:
        """Return the trial, held against the truth. One with no hash is never stored."""
        formula, timeout = self._formula_hash(problem, method.recipe), float(self._limits.seconds)
        keys = None if formula is None else Keys.of(problem, method, repeat, formula, self._limits)
        identity: Row = {
            "period": str(problem.period),
            "engine": method.engine,
            "encoding": method.recipe.name if method.recipe else "",
            "solver": method.solver or "",
            "seed": method.seed,
            "repeat": repeat,
        }
        stored = self._store.get(keys) if keys else None
        if stored and self._judge.doubts(problem, method, stored):
            log.warning(
                "warning: the stored trial of %s at %s has a false count and may be damaged, so "
                "it runs again",
                *(_label(method), problem.period),
            )
            stored = None
        if stored:
            row = stored | identity
            self.reused += 1
        else:
            row = identity | {
                "timeout": timeout,
                "versions": " ".join(map("=".join, versions().items())),
                "formula": formula or "",
                **measure(problem, method, self._limits),
            }
            self._save(keys, row)
        is_answer = row["status"] in ("ok", "wrong") and method.engine != counters.COUNTER
        is_due = is_answer and not row.get("checked_by")
        if is_due and (verdict := self._judge.verdict(problem, method, row)):
            self._save(keys, row := row | verdict)
        return replace(Trial(**row), timeout=row["timeout"] or timeout)

    def _save(self, keys: Keys | None, row: Row) -> None:
        if keys:
            self._store.put(keys, row)


def _own_methods(methods: list[Method]) -> set[str]:
    """Return the labels of the methods with an external program or a recipe that is not shipped."""
    shipped = shipped_recipes()
    return {_label(m) for m in methods if m.external or (m.recipe and m.recipe not in shipped)}


def _write_results(
    folder: Path,
    comparison: Comparison,
    methods: list[Method],
    ranked_by: Measure,
    pair: list[str] | None,
    command: CommandLine,
) -> None:
    """Write the CSV, the plots and the report."""
    from lacesat.search.experiments.plots import Plotted, plots
    from lacesat.search.experiments.report import report

    write_atomically(folder / "trials.csv", comparison.csv())
    own = _own_methods(methods)
    images = plots(Plotted(comparison.trials, ranked_by, own), pair)
    for name, content in images.items():
        write_atomically(folder / name, content)
    if "scatter.png" not in images:  # an earlier one may show a method that is now wrong
        (folder / "scatter.png").unlink(missing_ok=True)
    recipes = list({m.recipe.name: m.recipe for m in methods if m.recipe}.values())
    page = report(comparison, ranked_by, recipes=recipes, own=own, plots=images, command=command)
    write_atomically(folder / "report.html", page.encode(errors="replace"))


def _scatter_words(pair: list[str], methods: list[Method]) -> list[str]:
    """Return the labels of a pair as they read once each library is named by `path_word`."""
    words = {
        _label(m): _label(replace(m, solver=path_word(m.external.name)))
        for m in methods
        if isinstance(m.external, Library)
    }
    return [words.get(label, label) for label in pair]


def run_comparison(
    problems: list[Problem],
    *,
    encodings: Any,
    solvers: Any,
    solver_commands: Any,
    solver_libraries: Any,
    counter_commands: Any,
    engines: Any,
    seeds: Any,
    repeats: int,
    timeout: float,
    memory: float,
    out: str | Path | None,
    rank_by: str,
    scatter: Any,
    progress: Reporter | None,
) -> Comparison:
    """Run or resume every trial. The arguments are those of the public `compare`."""
    own: list[External] = [
        Program(words_of(c, "the solver")) for c in listed(solver_commands or [])
    ]
    own += map(Library.of, listed(solver_libraries or []))
    encodings, seeds = listed(encodings or []), listed(seeds)
    solvers, engines = listed(solvers or []), listed(engines or [])
    methods = _counters(encodings, counter_commands, problems)
    if not methods or solvers or own or engines:
        methods = _methods(encodings, solvers, own, engines) + methods
    methods = _told_from_shipped(list(dict.fromkeys(methods)))
    for label, times in Counter(map(_label, methods)).items():
        if times > 1:
            raise InputError(f"two different recipes have the same name, as in {label}; rename one")
    ranked_by = measure_named(rank_by)
    if scatter is not None and out is None:
        raise InputError("a scatter plot goes to a folder, so it needs one (--out DIR)")
    pair = None if scatter is None else _two_of(methods, scatter)
    require_whole("repeats", repeats, 1)
    require_positive("the timeout", timeout)
    require_positive("the memory limit", memory)
    for seed in seeds:
        require_whole("a seed", seed, 0)
    if (count := repeats * len(problems) * len(methods) * len(set(seeds))) > MAX_TRIALS:
        raise InputError(f"{count:,} trials are past the limit of {MAX_TRIALS:,}")
    if not count:
        raise InputError("a comparison needs at least one period and one seed")
    planned = list(product(range(1, repeats + 1), problems, methods, dict.fromkeys(seeds)))
    folder = None if out is None else Path(out)
    with TrialStore.opened(folder) as store:
        runner, trials = _Runner(store, Limits(timeout, memory)), []
        for repeat, problem, method, seed in planned:
            trials.append(runner.trial(problem, replace(method, seed=seed), repeat))
            if progress:
                progress(Progress(len(trials), len(planned)))
        if runner.reused:
            log.info("%d of %d trials were reused from %s", runner.reused, len(trials), folder)
        comparison = Comparison(tuple(trials))
        for label, reason in lacking_methods(trials, ranked_by).items():
            log.warning("%s is not ranked: %s", label, reason)
        if folder:
            options: dict[str, list[Any]] = {
                "solvers": solvers,
                "solver-command": [e for e in own if isinstance(e, Program)],
                "solver-library": [path_word(e.name) for e in own if isinstance(e, Library)],
                "counter-command": list(
                    dict.fromkeys(m.external for m in methods if m.engine == counters.COUNTER)
                ),
                "engines": engines,
                "seeds": seeds,
                "repeats": [repeats],
                "timeout": [timeout],
                "memory": [memory],
                "rank-by": [ranked_by.name],
                "scatter": _scatter_words(pair or [], methods),
                "out": [path_word(folder)],
            }
            command = command_line(problems, encodings, options)
            _write_results(folder, comparison, methods, ranked_by, pair, command)
    return comparison
