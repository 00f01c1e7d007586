"""A variant that a user wrote, which a recipe names as "mine.py:ladder" or "package.module:ladder".

A plug-in carries its source with it. So every worker, local or on a cluster, runs the very code
that was read at the start, even if the file is edited meanwhile or the worker cannot see it.
"""

import sys
import threading
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import Any

from lacesat.errors import InputError, LacesatError, unknown
from lacesat.model.arc import Arc
from lacesat.search.encoding.formula import Clause, Formula, LazyCheck
from lacesat.support import text

_MODULE_NAME = "_lacesat_plugin"
_LOCK = threading.RLock()
"""Loading changes `sys.path`, which the threads of a Dask worker share."""


class PluginError(InputError):
    """A user's plug-in cannot be loaded, or has raised an exception."""


def is_plugin_name(choice: object) -> bool:
    return isinstance(choice, str) and (":" in choice or choice.endswith(".py"))


@contextmanager
def _importing_from(folder: Path) -> Iterator[None]:
    """Let the modules in a folder be imported, and forget them after, so that an edit is seen."""
    path, writes, before = list(sys.path), sys.dont_write_bytecode, set(sys.modules)
    sys.path.insert(0, str(folder))
    sys.path_importer_cache.pop(str(folder), None)  # it may not know a file that is new
    sys.dont_write_bytecode = True  # Python would miss an edit within the same second
    try:
        yield
    finally:
        sys.path[:], sys.dont_write_bytecode = path, writes
        for name in set(sys.modules) - before:
            top = folder / name.partition(".")[0]
            file = Path(getattr(sys.modules[name], "__file__", None) or "")
            is_beside = file == top.with_suffix(".py") or top in file.parents
            if name == _MODULE_NAME or (is_beside and not name.startswith("lacesat.")):
                del sys.modules[name]


@dataclass(frozen=True)
class Plugin:
    """The function `name` in the Python `source` of a `file`. Call it on a formula."""

    file: Path
    source: str
    name: str
    folder: Path
    """Where the modules that it imports are looked for first."""
    package: str = ""
    """For a module of a package, the name of that package."""

    @classmethod
    def read(cls, choice: str, folder: Path) -> "Plugin":
        """Read, but do not yet run, what a recipe in `folder` names."""
        place, _, name = (part.strip() for part in choice.rpartition(":"))
        if not place or not name.isidentifier():
            raise PluginError(f"name a variant as FILE.py:FUNCTION, not {choice!r}")
        if place.endswith(".py"):
            file, package = folder / place.replace("\\", "/"), ""
            folder = file.parent
        else:
            file, package = _module_file(place, folder)
        with text.opened(file) as lines:
            source = text.joined(lines, str(file))
        return cls(file, source, name, folder.resolve(), package)

    def promises_symmetry(self) -> bool:
        """Run the file, and say whether it sets `symmetric = True` on the function."""
        with _LOCK, _importing_from(self.folder), self.explaining_errors():
            promise = getattr(self._function(), "symmetric", False)
        if not isinstance(promise, bool):
            raise PluginError(f"{self.file}: {self.name}.symmetric must be True or False")
        return promise

    def __call__(self, formula: Formula) -> None:
        formula.checks_literals, earlier = True, set(formula.lazy)
        with _LOCK, _importing_from(self.folder), self.explaining_errors():
            returned = self._function()(formula)
        formula.checks_literals = False
        if returned is not None:
            raise PluginError(
                f"{self.file}: {self.name} must give its clauses to formula.add, and neither "
                "return nor yield them"
            )
        for name in formula.lazy.keys() - earlier:
            formula.lazy[name] = _GuardedCheck(self, formula.lazy[name], formula)

    def _function(self) -> Any:
        module = sys.modules[_MODULE_NAME] = ModuleType(_MODULE_NAME)
        module.__file__, module.__package__ = str(self.file), self.package
        exec(compile(self.source, str(self.file), "exec"), vars(module))
        if not callable(function := getattr(module, self.name, None)):
            defined = [
                name
                for name, value in vars(module).items()
                if callable(value) and getattr(value, "__module__", None) == _MODULE_NAME
            ]
            raise unknown("function", self.name, defined or ["none, as it defines none"])
        return function

    @contextmanager
    def explaining_errors(self) -> Iterator[None]:
        """Turn any exception into one that shows the user's line, and keep prints off stdout."""
        try:
            with redirect_stdout(sys.stderr):
                yield
        except MemoryError:
            raise
        except (Exception, SystemExit) as error:
            raise PluginError(self._explained(error)) from None

    def _explained(self, error: BaseException) -> str:
        cause = (
            str(error) if isinstance(error, LacesatError) else f"{type(error).__name__}: {error}"
        )
        frames = traceback.extract_tb(error.__traceback__)
        numbers = [frame.lineno for frame in frames if frame.filename == str(self.file)]
        if isinstance(error, SyntaxError) and error.filename == str(self.file):
            numbers, cause = [error.lineno], f"{type(error).__name__}: {error.msg}"
        if not numbers or not (number := numbers[-1]):
            return f"{self.file}: {cause}"
        line = "".join(self.source.split("\n")[number - 1 : number]).strip()
        return f"{self.file}, line {number}: {cause}\n    {line}"


def _module_file(name: str, folder: Path) -> tuple[Path, str]:
    """Return the source file of an importable module, and the name of its package."""
    if name.isidentifier() and (beside := folder / f"{name}.py").is_file():
        return beside, ""  # even if Python has already imported another module of that name
    try:
        with _LOCK, _importing_from(folder.resolve()):
            spec = find_spec(name)
    except (Exception, SystemExit) as error:  # finding it runs the packages above it
        raise PluginError(f"cannot import {name}: {type(error).__name__}: {error}") from None
    if not spec or not (spec.origin or "").endswith(".py"):
        raise PluginError(f"there is no Python module {name!r}; name a file as FILE.py:FUNCTION")
    return Path(str(spec.origin)), spec.parent or ""


@dataclass(frozen=True)
class _GuardedCheck:
    """A plug-in's lazy check, whose errors and answers are checked."""

    plugin: Plugin
    check: LazyCheck
    formula: Formula

    def __call__(self, arcs: set[Arc]) -> list[Clause]:
        with self.plugin.explaining_errors():
            returned = list(self.check(set(arcs)) or ())
            if not all(isinstance(clause, Iterable) for clause in returned):
                raise InputError("a lazy check must return a list of clauses, as in [[-1, -2]]")
            clauses = [list(clause) for clause in returned]
            variables = range(1, len(self.formula.torus.arcs) + 1)
            if not all(type(x) is int and abs(x) in variables for c in clauses for x in c):
                raise InputError("a lazy check must return clauses over the arcs' variables")
            true = {self.formula.arc(*arc) for arc in arcs}
            if clauses and all(any((abs(x) in true) == (x > 0) for x in c) for c in clauses):
                raise InputError(
                    "a lazy check returned only clauses that the model satisfies, so the search "
                    "would never end"
                )
        return clauses
