"""The methods of a comparison: which of those that the user named can answer each question.

A method is a recipe with a solver or a model counter, or else an engine other than `sat`.
"""

import logging
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import partial
from itertools import product
from typing import Any

from lacesat.backends.builtin import solver_name
from lacesat.backends.external import External, Library, Program
from lacesat.errors import InputError, unknown
from lacesat.search.encoding.recipe import Recipe, borrows_shipped_name, recipe_of, renamed
from lacesat.search.engines.method import Method
from lacesat.search.engines.sat.direct import method_for
from lacesat.search.experiments import counters
from lacesat.search.experiments.instance import KINDS, LIST, Instance
from lacesat.search.experiments.truth import why_unknown
from lacesat.support.programs import words_of

OWN_MARK = " (own)"
"""What follows the name of a user's recipe if a shipped one has that name too."""

log = logging.getLogger("lacesat")


def listed(value: Any) -> list[Any]:
    """Return an iterable's items, none for None, and otherwise a list of just the value."""
    if isinstance(value, Iterable) and not isinstance(value, str | Mapping):
        return list(value)
    return [] if value is None else [value]


def label_of(method: Method) -> str:
    """Return the name that `Trial.method` gives to a method."""
    return f"{method.recipe.name}/{method.solver}" if method.recipe else method.engine


def _told_from_shipped(recipe: Recipe) -> Recipe:
    """Mark the name of a recipe that has a shipped one's name but makes other choices."""
    if not borrows_shipped_name(recipe):
        return recipe
    name = recipe.name + OWN_MARK
    log.info("note: a shipped recipe is called %s too, so yours is %r", recipe.name, name)
    return renamed(recipe, name)


def _with_a_solver(
    instance: Instance, recipe: Recipe | None, solver: str | None, external: External | None
) -> Method:
    if not instance.lists:
        return method_for(recipe, solver, external)
    method = Method.of("sat", recipe, solver, external)
    if instance.sample and recipe and (recipe.search == "single" or not recipe.keeps_canonical):
        raise InputError(f"the encoding {recipe.name} uses no cubes, so it can list no sample")
    return method


def _with_an_engine(instance: Instance, engine: str) -> Method:
    method = Method.of(engine)
    if not instance.lists or (instance.sample and not method.capabilities.lists):
        raise InputError(f"the engine {engine} cannot answer the question `{instance.question}`")
    return method


def _with_a_counter(instances: Sequence[Instance], recipe: Recipe, program: Program) -> Method:
    for instance in instances:
        if instance.kind != LIST:
            raise InputError(f"a model counter cannot answer the question `{instance.question}`")
        if reason := why_unknown(instance.problem, recipe):
            raise InputError(f"a counter's answer could not be checked: {reason}")
    return Method(counters.COUNTER, recipe, str(program), external=program)


@dataclass(frozen=True)
class Contenders:
    """The recipes, solvers, counters and engines that a user named, each checked."""

    recipes: list[Recipe]
    solvers: list[str]
    externals: list[External]
    counters: list[Program]
    engines: list[str]
    only: dict[str, list[str]]
    """For some kinds of question, patterns such as "tuned/*", one of which a method must match."""

    @classmethod
    def of(
        cls,
        *,
        encodings: Any,
        solvers: Any,
        solver_commands: Any,
        solver_libraries: Any,
        counter_commands: Any,
        engines: Any,
        only: Mapping[str, Any] | None,
    ) -> "Contenders":
        """Check these arguments of the public `compare`."""
        recipes = list(map(_told_from_shipped, dict.fromkeys(map(recipe_of, listed(encodings)))))
        for name, times in Counter(recipe.name for recipe in recipes).items():
            if times > 1:
                raise InputError(f"two different recipes have the same name, {name}; rename one")
        for kind in set(only or {}) - set(KINDS):
            raise unknown("kind of question", kind, KINDS)
        programs = [Program(words_of(command, "the solver")) for command in listed(solver_commands)]
        return cls(
            recipes,
            [solver_name(solver, must_enumerate=False) for solver in listed(solvers)],
            [*programs, *map(Library.of, listed(solver_libraries))],
            [Program(words_of(command, "the counter")) for command in listed(counter_commands)],
            [Method.of(engine).engine for engine in listed(engines)],
            {kind: listed(patterns) for kind, patterns in (only or {}).items()},
        )

    def defaulting_to(self, recipe: str) -> "Contenders":
        """Return the contenders with this recipe, if they would otherwise use the default one."""
        if self.recipes or self.counters or "sat" not in self._engines():
            return self
        return replace(self, recipes=[recipe_of(recipe)])

    def _engines(self) -> list[str]:
        """Return the engines, with `sat` in front if the other choices imply it."""
        is_implied = self.solvers or self.externals or (self.engines and self.recipes)
        is_default = not self.engines and not self.counters
        if "sat" not in self.engines and (is_implied or is_default):
            return ["sat", *self.engines]
        return self.engines

    def _candidates(self, instances: Sequence[Instance]) -> Iterator[Callable[[], Method]]:
        """Yield a function for each combination, which makes its method or raises InputError."""
        backends: list[Any] = [(solver, None) for solver in self.solvers]
        backends += [(None, external) for external in self.externals]
        recipes: Sequence[Recipe | None] = self.recipes or [None]
        for engine in self._engines():
            if engine != "sat":
                yield partial(_with_an_engine, instances[0], engine)
                continue
            for recipe, backend in product(recipes, backends or [(None, None)]):
                yield partial(_with_a_solver, instances[0], recipe, *backend)
        for recipe, program in product(recipes, self.counters):
            counted = recipe or recipe_of(counters.DEFAULT_RECIPE)
            yield partial(_with_a_counter, instances, counted, program)

    def methods(self, instances: Sequence[Instance]) -> list[Method]:
        """Return the methods that can answer all these instances, which are of one kind."""
        kind = instances[0].kind
        able: dict[Method, None] = {}
        refusals = []
        for candidate in self._candidates(instances):
            try:
                able[candidate()] = None
            except InputError as refusal:
                refusals.append(refusal)
        if not able:
            raise refusals[0]
        for reason in dict.fromkeys(map(str, refusals)) if kind not in self.only else ():
            log.info("note: some trials are left out, as %s", reason)
        chosen = set()
        for pattern in self.only.get(kind, ["*"]):
            matching = {method for method in able if fnmatchcase(label_of(method), pattern)}
            if not matching:
                raise unknown(f"method for only.{kind}", pattern, map(label_of, able))
            chosen |= matching
        return [method for method in able if method in chosen]


def pair_named(methods: Sequence[Method], names: Sequence[str]) -> list[str]:
    """Return the labels of two methods, each named in full or by a recipe or solver of its own."""
    if len(names) != 2:
        raise InputError(f"a scatter plot takes two methods, not {len(names)}")
    spellings = {label_of(m): (label_of(m), m.solver, m.recipe and m.recipe.name) for m in methods}
    pair = []
    for name in names:
        marked = (name + OWN_MARK, name.replace("/", f"{OWN_MARK}/", 1))
        labels = [label for label, own in spellings.items() if name in own]
        labels = labels or [label for label, own in spellings.items() if set(own) & set(marked)]
        if len(labels) != 1:
            raise unknown("method", name, spellings)
        pair += labels
    return pair
