"""Walking from a function through all the code and data that it names, in order to hash them.

The walk yields facts: a function's bytecode and, in turn, the value of each global, default and
closure cell that it uses. Comments, docstrings and line numbers are left out, and so is any code
that the function does not reach. A subclass says where the walk stops.
"""

import dis
from abc import ABC, abstractmethod
from collections.abc import Iterator
from hashlib import sha256
from types import BuiltinFunctionType, CellType, CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_PLAIN = (type(None), type(...), int, float, complex, str, bytes, range, np.generic, np.dtype)
"""The types whose `repr` says everything about a value."""
_EMPTY_CELL = CellType()
_IMPORT = dis.opmap["IMPORT_NAME"]


class CodeWalker(ABC):
    """One walk. It remembers what it has seen, so it ends even if functions call each other."""

    def __init__(self) -> None:
        self._seen: dict[object, object] = {}

    @abstractmethod
    def is_library(self, module: str) -> bool:
        """Say whether this module's functions and classes are known well enough by their names."""

    @abstractmethod
    def other_facts(self, value: Any, names: tuple[str, ...]) -> Iterator[object]:
        """Yield the facts of a value whose type `facts` does not know."""

    def imports_while_running(self, function: FunctionType, module: str) -> None:  # noqa: B027
        """Hear of an import statement inside a function. The walk cannot follow it."""

    def is_new(self, value: object, names: tuple[str, ...] = ()) -> bool:
        """Note a visit to a value, and say whether it is the first."""
        is_first = (id(value), names) not in self._seen
        self._seen[id(value), names] = value  # while we hold it, no other value can take its id
        return is_first

    def facts(self, value: Any, names: tuple[str, ...]) -> Iterator[object]:
        """Yield what identifies a value. Of a module, only the attributes in `names` count."""
        is_named = isinstance(value, type | FunctionType | BuiltinFunctionType)
        if isinstance(value, _PLAIN):
            yield type(value).__name__, repr(value)
        elif isinstance(value, np.ndarray):
            yield str(value.dtype), value.shape, value.strides, sha256(value.tobytes()).hexdigest()
        elif isinstance(value, tuple | frozenset):
            yield type(value).__name__, len(value), getattr(value, "_fields", None)
            for item in value if isinstance(value, tuple) else sorted(value, key=repr):
                yield from self.facts(item, names)
        elif isinstance(value, ModuleType):
            yield value.__name__
            if not self.is_library(value.__name__) and self.is_new(value, names):
                yield from self._named_facts(vars(value), names)
        elif isinstance(value, np.ufunc):
            yield value.__name__
        elif is_named and self.is_library(str(value.__module__)):
            yield value.__module__, value.__qualname__
        elif isinstance(value, FunctionType):
            yield from self._function_facts(value)
        else:
            yield from self.other_facts(value, names)

    def _named_facts(self, namespace: dict[str, Any], names: tuple[str, ...]) -> Iterator[object]:
        for name in names:
            if name in namespace:
                yield name
                yield from self.facts(namespace[name], names)

    def _function_facts(self, function: FunctionType) -> Iterator[object]:
        yield function.__module__, function.__qualname__
        if not self.is_new(function):
            return
        names: tuple[str, ...] = ()
        for code in _with_nested(function.__code__):
            constants = [c for c in code.co_consts if not isinstance(c, CodeType)]
            has_docstring = function.__doc__ and constants[:1] == [function.__doc__]
            if code is function.__code__ and has_docstring:
                constants[0] = "a docstring"
            yield code.co_code, code.co_names, code.co_varnames, code.co_argcount
            yield from self.facts(tuple(constants), ())
            names += code.co_names
            for step in dis.get_instructions(code) if _IMPORT in code.co_code[::2] else ():
                if step.opcode == _IMPORT:
                    self.imports_while_running(function, step.argval)
        given = [cell.cell_contents for cell in function.__closure__ or () if cell != _EMPTY_CELL]
        given += (function.__kwdefaults__ or {}).values()
        yield from self.facts((function.__defaults__, tuple(given)), names)
        yield from self._named_facts(function.__globals__, names)


def _with_nested(code: CodeType) -> Iterator[CodeType]:
    """Yield a function's code, and that of the functions and comprehensions inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _with_nested(constant)
