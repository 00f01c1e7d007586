"""Comparisons: periods × recipes × solvers, and other engines, with repeats and seeds."""

import csv
import io
import json
import logging
from collections import defaultdict
from collections.abc import Iterable
from contextlib import nullcontext
from dataclasses import asdict, astuple, dataclass, fields, replace
from hashlib import sha256
from itertools import product
from pathlib import Path
from statistics import fmean
from typing import Any, Unpack

from lacesat.engines.method import Method, Mismatch
from lacesat.errors import InputError, require_positive, require_whole, unknown
from lacesat.experiments.trial import Trial, measure
from lacesat.files import write_atomically
from lacesat.formula.recipe import RecipeLike
from lacesat.kinds import refuse_folder
from lacesat.programs import CommandLike
from lacesat.space.problem import Constraints, PeriodLike, Problem
from lacesat.store.folder import is_vacant, locked
from lacesat.text import read_toml
from lacesat.version import versions
from lacesat.workers.progress import Progress, Reporter

FORMAT = "lacesat-comparison"
VERSION = 2
"""Version 1 lacks `cpu_seconds` and `timeout`."""
VIRTUAL_BEST = "virtual best"
STORE = "comparison.json"


@dataclass(frozen=True)
class Comparison:
    """All trials, and for each period on which they disagree, who said what."""

    trials: tuple[Trial, ...]

    @property
    def disagreements(self) -> list[str]:
        answers: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
        finished = [trial for trial in self.trials if trial.status == "ok"]
        digests = {(t.period, t.count): t.digest for t in finished if t.digest}
        for trial in finished:  # one that only counts agrees with any list of that length
            digest = trial.digest or digests.get((trial.period, trial.count), "no digest")
            answers[trial.period][f"{trial.count} ({digest})"].add(trial.method)
        return [
            f"{period}: " + "; ".join(f"{a} from {', '.join(sorted(by))}" for a, by in said.items())
            for period, said in answers.items()
            if len(said) > 1
        ]

    @property
    def par2(self) -> dict[str, float]:
        """Each method's mean seconds, a failed trial counting as twice its timeout; best first.

        The virtual best takes the fastest method for each period, seed and repeat.
        """
        scores: dict[str, list[float]] = defaultdict(list)
        best: dict[tuple[str, int, int], float] = {}
        for trial in self.trials:
            score = trial.seconds if trial.status == "ok" else 2 * (trial.timeout or trial.seconds)
            scores[trial.method].append(score)
            instance = trial.period, trial.seed, trial.repeat
            best[instance] = min(score, best.get(instance, score))
        means = {VIRTUAL_BEST: fmean(best.values())} if best else {}
        means |= {method: fmean(values) for method, values in scores.items()}
        return dict(sorted(means.items(), key=lambda item: item[1]))

    def csv(self) -> str:
        """One row a trial. Text that a spreadsheet would take for a formula is quoted with '."""
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow([*(field.name for field in fields(Trial)), "format_version"])
        for trial in self.trials:
            risky = ("=", "+", "-", "@", "\t", "\r")
            row = (
                f"'{v}" if isinstance(v, str) and v.startswith(risky) else v for v in astuple(trial)
            )
            writer.writerow([*row, VERSION])
        return text.getvalue()


def _listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def _methods(encodings: Any, solvers: Any, commands: Any, engines: Any) -> list[Method]:
    """A recipe is not tried with a solver that cannot take it."""
    names = _listed(engines or [])
    if not names or ((encodings or solvers or commands) and "sat" not in names):
        names.insert(0, "sat")
    backends = [(solver, None) for solver in _listed(solvers or [])]
    backends += [(None, command) for command in _listed(commands or [])]
    methods, mismatches = [], {}
    for engine in names:
        recipes = _listed(encodings or None) if engine == "sat" else [None]
        for recipe, backend in product(recipes, (engine == "sat" and backends) or [(None, None)]):
            try:
                methods.append(Method.of(engine, recipe, *backend))
            except Mismatch as mismatch:
                mismatches[recipe] = mismatch
    for skipped in mismatches.values():
        if not methods:
            raise skipped
        logging.getLogger("lacesat").info("note: some trials are left out, as %s", skipped)
    methods = list(dict.fromkeys(methods))
    if len(set(map(str, methods))) < len(methods):
        raise InputError("two different recipes have the same name; rename one")
    return methods


def _stored(out: Path) -> dict[str, dict[str, Any]]:
    """The trials of an earlier comparison in the folder, by key."""
    store = out / STORE
    if not store.is_file():
        if not is_vacant(out):
            refuse_folder(out, STORE)
            raise InputError(f"{out} is neither empty nor the folder of a comparison")
        return {}
    try:
        data = json.loads(store.read_bytes())
        if data["format"] == FORMAT and data["version"] in (1, VERSION):
            return {key: asdict(Trial(**row)) for key, row in data["trials"].items()}
    except (ValueError, LookupError, TypeError, AttributeError):
        raise InputError(f"{store} is damaged") from None
    raise InputError(
        f"{store} has format version {data['version']}; this lacesat reads up to {VERSION}"
    )


def compare(
    periods: Iterable[PeriodLike] | str,
    *,
    encodings: Iterable[RecipeLike] | None = None,
    solvers: Iterable[str] | None = None,
    solver_commands: Iterable[CommandLike] | None = None,
    engines: Iterable[str] | None = None,
    seeds: Iterable[int] = (0,),
    repeats: int = 1,
    timeout: float = 60,
    memory: float = 2048,
    out: str | Path | None = None,
    progress: Reporter | None = None,
    **constraints: Unpack[Constraints],
) -> Comparison:
    """Run each trial on one core, within `timeout` seconds and `memory` megabytes.

    With `out`, each trial is saved as it ends, the same call resumes, and the folder also gets the
    CSV and the plots. A trial that failed is run again only if its limits have changed.
    """
    problems = list(dict.fromkeys(Problem.of(period, **constraints) for period in _listed(periods)))
    methods, seeds = _methods(encodings, solvers, solver_commands, engines), _listed(seeds)
    require_whole("repeats", repeats, 1)
    require_positive("the timeout", timeout)
    require_positive("the memory limit", memory)
    for seed in seeds:
        require_whole("a seed", seed, 0)
    planned = list(product(range(1, repeats + 1), problems, methods, dict.fromkeys(seeds)))
    if not planned:
        raise InputError("a comparison needs at least one period and one seed")
    folder = None if out is None else Path(out)
    if folder:
        _stored(folder)  # refuse a stranger's folder before the lock touches it
    with locked(folder) if folder else nullcontext():
        stored, trials = _stored(folder) if folder else {}, []
        for repeat, problem, method, seed in planned:
            recipe = method.recipe
            what = [problem.to_json(), str(method), recipe and recipe.choices(), seed, repeat]
            what += ["command"] if method.command else []
            keys = _key(what), _key([*what, float(timeout), float(memory)])
            row = stored.get(keys[0]) or stored.get(keys[1])
            if row is None:
                row = {
                    "period": str(problem.period),
                    "engine": method.engine,
                    "encoding": recipe.name if recipe else "",
                    "solver": method.solver or "",
                    "seed": seed,
                    "repeat": repeat,
                    "timeout": float(timeout),
                    "versions": " ".join(map("=".join, versions().items())),
                    **measure(problem, replace(method, seed=seed), timeout, memory),
                }
                stored[keys[row["status"] != "ok"]] = row
                if folder:
                    data = {"format": FORMAT, "version": VERSION, "trials": stored}
                    write_atomically(folder / STORE, json.dumps(data), sync=True)
            trials.append(replace(Trial(**row), timeout=row["timeout"] or float(timeout)))
            if progress:
                progress(Progress(len(trials), len(planned)))
        comparison = Comparison(tuple(trials))
        if folder:
            from lacesat.experiments.plots import plots

            write_atomically(folder / "trials.csv", comparison.csv())
            for name, content in plots(trials).items():
                write_atomically(folder / name, content)
    return comparison


def _key(what: list[Any]) -> str:
    return sha256(json.dumps(what).encode()).hexdigest()[:16]


_LISTS = ["periods", "encodings", "solvers", "solver_commands", "engines"]
_PLAN_KEYS = [*_LISTS, "seeds", "repeats", "timeout", "memory", "out"]
_PLAN_KEYS += [name for name in Constraints.__annotations__ if name != "clauses"]


def read_plan(path: str | Path) -> dict[str, Any]:
    """The arguments of `compare` from a TOML file. Paths in it are relative to the file."""
    plan, here = read_toml(path, "plan"), Path(path).parent
    for key, value in plan.items():
        if key not in _PLAN_KEYS:
            raise InputError(f"{path}: {unknown('key', key, ['version', *_PLAN_KEYS])}")
        texts = (
            _listed(value)
            if key in _LISTS
            else [value]
            if key in ("out", "matching", "lattice")
            else []
        )
        if not all(isinstance(text, str) for text in texts):
            raise InputError(f"{path}: {key} takes text in quotes, not {value!r}")
    if "encodings" in plan:
        plan["encodings"] = [here / e if "." in e else e for e in _listed(plan["encodings"])]
    if "out" in plan:
        plan["out"] = here / plan["out"]
    return plan
