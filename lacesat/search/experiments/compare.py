"""Running a comparison: one trial for each instance, method, seed and repeat.

The methods take turns, in a random order within each instance and seed. So a machine whose speed
drifts favours none of them, which the test in significance.py relies on.
"""

import logging
import random
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import UTC, datetime
from itertools import product
from pathlib import Path
from typing import Any

from lacesat.errors import LacesatError, WrongVariant
from lacesat.search.encoding.identity import variants_hash
from lacesat.search.encoding.plugin import PluginError
from lacesat.search.encoding.recipe import Recipe
from lacesat.search.engines.method import Method
from lacesat.search.engines.sat.soundness import require_sound
from lacesat.search.experiments.comparison import Comparison
from lacesat.search.experiments.counters import COUNTER
from lacesat.search.experiments.instance import Instance
from lacesat.search.experiments.judge import Judge, refuted_by_each_other
from lacesat.search.experiments.limits import LimitedRun, Limits
from lacesat.search.experiments.methods import label_of
from lacesat.search.experiments.plan import Plan
from lacesat.search.experiments.plan_copy import require_no_other_plan
from lacesat.search.experiments.scores import WRONG, rankings_of
from lacesat.search.experiments.store import Keys, Row, TrialStore
from lacesat.search.experiments.trial import Trial, measure
from lacesat.search.problem.problem import Problem
from lacesat.support.workers.progress import Progress, Reporter
from lacesat.version import versions

log = logging.getLogger("lacesat")


def _hashed(task: tuple[Problem, Recipe]) -> Iterator[str]:
    yield variants_hash(*task)


def _flaw(task: tuple[Problem, Recipe]) -> Iterator[str]:
    """Yield what the test of a user's variants finds against them, or else ""."""
    try:
        require_sound(*task)
    except WrongVariant as error:
        yield str(error)
    yield ""


class _Runner:
    """Gives each trial of a comparison: from the store if it is there, and else by running it."""

    def __init__(self, store: TrialStore, limits: Limits) -> None:
        self._store = store
        self._limits = limits
        self._judge = Judge(limits)
        self._findings: dict[tuple[object, Problem, Recipe], str | None] = {}
        self._started = datetime.now(UTC).isoformat(timespec="milliseconds")
        self.reused = 0

    def _examined(
        self, work: Callable[[Any], Iterator[str]], problem: Problem, method: Method
    ) -> str | None:
        """Run `_hashed` or `_flaw` on a recipe's own variants, once and outside any trial.

        That is done in a worker, within the limits, and its result is the first text that `work`
        yields. Return "" if the recipe has no such variant, and None if the worker failed.
        """
        recipe = method.recipe
        if not recipe or not recipe.own_families:
            return ""
        key = work, problem, recipe
        if key not in self._findings:
            try:
                self._findings[key] = LimitedRun(self._limits).result(work, (problem, recipe))
            except PluginError:
                raise
            except LacesatError:  # the trial will fail in the same way, or be held to the truth
                self._findings[key] = None
        return self._findings[key]

    def _measured(self, instance: Instance, method: Method) -> Row:
        row = {
            "timeout": float(self._limits.seconds),
            "versions": " ".join(map("=".join, versions().items())),
            "started": self._started,
        }
        if flaw := self._examined(_flaw, instance.problem, method):
            return row | {"status": "wrong", "witness": flaw, "seconds": 0.0, "peak_mb": 0.0}
        return row | measure(instance, method, self._limits)

    def _stored(self, keys: Keys | None, instance: Instance, method: Method) -> Row | None:
        row = self._store.get(keys) if keys else None
        if row and self._judge.doubts(instance, method, row):
            log.warning(
                "warning: the stored trial of %s at %s has a false count and may be damaged, so "
                "it runs again",
                *(label_of(method), instance.problem.period),
            )
            return None
        return row

    def trial(self, instance: Instance, method: Method, repeat: int) -> Trial:
        """Return the trial, held against the truth.

        It is not stored if its variants could not be hashed, since it would then have no key.
        """
        formula = self._examined(_hashed, instance.problem, method)
        keys = None if formula is None else Keys.of(instance, method, repeat, formula, self._limits)
        identity: Row = {
            "period": str(instance.problem.period),
            "constraints": str(instance.problem).partition(", ")[2],
            "question": instance.question,
            "engine": method.engine,
            "encoding": method.recipe.name if method.recipe else "",
            "solver": method.solver or "",
            "seed": method.seed,
            "repeat": repeat,
        }
        if stored := self._stored(keys, instance, method):
            row = stored | identity
            self.reused += 1
        else:
            row = identity | {"formula": formula or ""} | self._measured(instance, method)
            self._save(keys, row)
        is_answer = row["status"] in ("ok", "wrong") and method.engine != COUNTER
        if is_answer and not row.get("checked_by"):
            verdict = self._judge.verdict(instance, method, row)
            row |= verdict
            if verdict:
                self._save(keys, row)
        return replace(Trial(**row), timeout=row["timeout"] or float(self._limits.seconds))

    def _save(self, keys: Keys | None, row: Row) -> None:
        if keys:
            self._store.put(keys, row)


def _in_turns(plan: Plan) -> Iterator[tuple[int, Instance, Method, int]]:
    """Yield the repeat, instance, method and seed of each trial, in the order to run them."""
    for repeat, seed, instance in product(plan.repeat_numbers, plan.seeds, plan.instances):
        methods = plan.methods[instance.kind]
        chance = random.Random(f"{instance.problem} {instance.question} {seed} {repeat}")
        for method in chance.sample(methods, len(methods)):
            yield repeat, instance, method, seed


def run_comparison(plan: Plan, folder: Path | None, progress: Reporter | None) -> Comparison:
    """Run or resume every trial of a plan, and write the results if there is a folder."""
    with TrialStore.opened(folder) as store:
        if folder:
            require_no_other_plan(folder)
        runner = _Runner(store, plan.limits)
        turns = list(_in_turns(plan))
        done = {}
        for turn in turns:
            repeat, instance, method, seed = turn
            done[turn] = runner.trial(instance, replace(method, seed=seed), repeat)
            if progress:
                progress(Progress(len(done), len(turns)))
        if runner.reused:
            log.info("%d of %d trials were reused from %s", runner.reused, len(turns), folder)
        trials = [
            done[repeat, instance, method, seed]
            for repeat, instance in product(plan.repeat_numbers, plan.instances)
            for method, seed in product(plan.methods[instance.kind], plan.seeds)
        ]
        comparison = Comparison(tuple(refuted_by_each_other(trials)))
        for ranking in rankings_of(comparison.trials, plan.ranked_by):
            for label, reason in ranking.unranked.items():
                if reason != WRONG:
                    log.warning("%s is not ranked: %s", label, reason)
        if folder:
            from lacesat.search.experiments.report import write_results  # it loads Matplotlib

            write_results(folder, comparison, plan)
    return comparison
