"""Find every bobbin lace ground of a given period.

The names in `__all__` are the public API; the modules below are not. Each name is imported on first
use, so that `lacesat --help` loads no solver.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from lacesat.version import __version__ as __version__

if TYPE_CHECKING:
    from lacesat.api import (
        cnf,
        count,
        count_paths,
        decode,
        enumerate_grounds,
        lace_paths,
        tally,
        write_grounds,
    )
    from lacesat.engines.solvers import solvers
    from lacesat.errors import InputError, LacesatError, RunError, SearchTimeout
    from lacesat.experiments.compare import Comparison, compare, read_plan
    from lacesat.experiments.crosscheck import Crosscheck, crosscheck
    from lacesat.experiments.paper import TableEntry, table
    from lacesat.experiments.trial import Trial
    from lacesat.formats.facts import circuits, describe, verify
    from lacesat.formats.reader import read, read_one
    from lacesat.formats.writer import convert
    from lacesat.formula.formula import Formula
    from lacesat.formula.recipe import Recipe, load_recipe, recipes, register_variant
    from lacesat.lace.draw import draw
    from lacesat.lace.gallery import gallery
    from lacesat.lace.strip import Strip, strip
    from lacesat.model.arc import Arc
    from lacesat.model.describe import Description
    from lacesat.model.ground import Ground
    from lacesat.model.pattern import Pattern
    from lacesat.model.period import Period
    from lacesat.model.verify import Verdict
    from lacesat.runs.audit import Audit, audit
    from lacesat.runs.estimate import Estimate, estimate
    from lacesat.runs.find import find
    from lacesat.runs.merge import merge
    from lacesat.runs.search import Progress, Tally
    from lacesat.runs.status import Status, export, status

_EXPORTS = {
    "api": "cnf count count_paths decode enumerate_grounds lace_paths tally write_grounds",
    "engines.solvers": "solvers",
    "errors": "InputError LacesatError RunError SearchTimeout",
    "experiments.compare": "Comparison compare read_plan",
    "experiments.crosscheck": "Crosscheck crosscheck",
    "experiments.paper": "TableEntry table",
    "experiments.trial": "Trial",
    "formats.facts": "circuits describe verify",
    "formats.reader": "read read_one",
    "formats.writer": "convert",
    "formula.formula": "Formula",
    "formula.recipe": "Recipe load_recipe recipes register_variant",
    "lace.draw": "draw",
    "lace.gallery": "gallery",
    "lace.strip": "Strip strip",
    "model.arc": "Arc",
    "model.describe": "Description",
    "model.ground": "Ground",
    "model.pattern": "Pattern",
    "model.period": "Period",
    "model.verify": "Verdict",
    "runs.audit": "Audit audit",
    "runs.estimate": "Estimate estimate",
    "runs.find": "find",
    "runs.merge": "merge",
    "runs.search": "Progress Tally",
    "runs.status": "Status export status",
}
_HOMES = {name: module for module, names in _EXPORTS.items() for name in names.split()}
__all__ = [
    "Arc",
    "Audit",
    "Comparison",
    "Crosscheck",
    "Description",
    "Estimate",
    "Formula",
    "Ground",
    "InputError",
    "LacesatError",
    "Pattern",
    "Period",
    "Progress",
    "Recipe",
    "RunError",
    "SearchTimeout",
    "Status",
    "Strip",
    "TableEntry",
    "Tally",
    "Trial",
    "Verdict",
    "audit",
    "circuits",
    "cnf",
    "compare",
    "convert",
    "count",
    "count_paths",
    "crosscheck",
    "decode",
    "describe",
    "draw",
    "enumerate_grounds",
    "estimate",
    "export",
    "find",
    "gallery",
    "lace_paths",
    "load_recipe",
    "merge",
    "read",
    "read_one",
    "read_plan",
    "recipes",
    "register_variant",
    "solvers",
    "status",
    "strip",
    "table",
    "tally",
    "verify",
    "write_grounds",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'lacesat' has no attribute {name!r}")
        return getattr(import_module(f"lacesat.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
