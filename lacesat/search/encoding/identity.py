"""A hash of what a user's own variants do, by which stored trials and run folders are keyed.

A variant's name says nothing about an edit. So the hash covers the clauses that it adds, and the
code of any lazy check, since that decides clauses which are added only later.
"""

import sys
import sysconfig
from collections.abc import Iterator
from functools import partial
from hashlib import sha256
from importlib.machinery import PathFinder
from types import FunctionType, MethodType
from typing import Any

from lacesat.search.encoding.formula import Formula
from lacesat.search.encoding.plugin import Plugin, PluginError
from lacesat.search.encoding.recipe import Recipe
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import torus_of
from lacesat.support.fingerprint import CodeWalker


class _LazyCheckWalker(CodeWalker):
    """Follows a check into all the user's code and data that it reaches, but into no library."""

    def __init__(self, own_module: str) -> None:
        super().__init__()
        self._own_module = own_module

    def is_library(self, module: str) -> bool:
        top = module.partition(".")[0]
        if top == self._own_module.partition(".")[0] != "lacesat":
            return False
        file = getattr(sys.modules.get(top), "__file__", None) or _origin(top)
        is_installed = file.startswith(
            (sysconfig.get_path("purelib"), sysconfig.get_path("platlib"))
        )
        return is_installed or top == "lacesat" or top in sys.stdlib_module_names

    def imports_while_running(self, function: FunctionType, module: str) -> None:
        if not module or not self.is_library(module):
            raise PluginError(
                f"{function.__code__.co_filename}: the lazy check imports {module or 'a module'} "
                f"inside {function.__name__}, where an edit to it could not be noticed; import it "
                "at the top of the file"
            )

    def other_facts(self, value: Any, names: tuple[str, ...]) -> Iterator[object]:
        yield type(value).__qualname__
        if isinstance(value, Plugin):
            yield value.source
        elif not isinstance(value, Formula) and self.is_new(value):
            yield from self.facts(_parts(value), names)


def _origin(module: str) -> str:
    """Return the file from which a top-level module would be imported, or "" if there is none."""
    spec = PathFinder.find_spec(module)
    return (spec and spec.origin) or ""


def _parts(value: Any) -> Any:
    """Return what a container, a wrapped function, a class or an instance is made of."""
    if isinstance(value, set):
        return frozenset(value)
    if isinstance(value, list | dict):
        return tuple(value.items() if isinstance(value, dict) else value)
    if isinstance(value, partial):
        return value.func, value.args, value.keywords
    if isinstance(value, MethodType | staticmethod | classmethod):
        return value.__func__, getattr(value, "__self__", None)
    if isinstance(value, property):
        return value.fget
    members = tuple(getattr(value, "__dict__", {}).items())
    if isinstance(value, type):
        kept = (m for m in members if isinstance(m[1], FunctionType) or not m[0].startswith("__"))
        return value.__bases__, tuple(kept)
    return type(value), members


def variants_hash(problem: Problem, recipe: Recipe) -> str:
    """Run a recipe's own variants and hash what they add. Return "" if it has none."""
    if not (own := recipe.own_families):
        return ""
    formula, facts = Formula(torus_of(problem), native=True), list[object]()
    for family in own:
        variant, formula.family = recipe.variants[family], family
        variant.encode(formula)
        walker = _LazyCheckWalker(getattr(variant.encode, "__module__", None) or "")
        checks = tuple(formula.lazy.values())
        facts += [family, variant.invariant, len(formula.clauses), *walker.facts(checks, ())]
    if not recipe.keeps_canonical:
        facts.append("in every position")  # its units of work are not the usual cubes
    facts += [formula.size, formula.clauses, formula.at_mosts]
    return sha256(repr(facts).encode()).hexdigest()[:16]
