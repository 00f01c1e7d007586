"""The kernels' cache: what makes a kernel compile again, and what does not."""

import os
import types
from collections import namedtuple

import numba
import numpy as np
import pytest
from conftest import run

from lacesat.support import kernel_key as keys
from lacesat.support.compiled import _CacheFiles, compiled, inlined
from lacesat.support.kernel_key import kernel_key

SOURCE = '''
TABLE = np.array([1, 2, 3])
UNUSED = 7

@inlined
def inner(x, step=1):
    """The inner one."""
    return x + step + TABLE[0] + other.SHIFT

def outer(x):
    return 2 * inner(x)
'''


def key_of(source, shift=0):
    other = types.ModuleType("other")
    other.SHIFT = shift
    names = {"np": np, "inlined": inlined, "other": other, "__name__": "kernels"}
    exec(source, names)
    return kernel_key(names["outer"])


@pytest.mark.parametrize(
    "old, new", [("2 *", "3 *"), ("x + step", "x - step"), ("step=1", "step=2"), ("2, 3]", "2, 4]")]
)
def test_whatever_a_kernel_reaches_changes_its_key(old, new):
    assert key_of(SOURCE.replace(old, new)) != key_of(SOURCE)


def test_so_does_a_constant_of_another_module():
    assert key_of(SOURCE, shift=1) != key_of(SOURCE)


def test_so_does_the_order_of_an_arguments_fields():
    one, other = (numba.typeof(namedtuple("Pair", names)(1, 2)) for names in ("a b", "b a"))
    assert kernel_key(abs, (one,)) != kernel_key(abs, (other,))


@pytest.mark.parametrize(
    "old, new", [("The inner", "An inner"), ("= 7", "= 8"), ("\n\n", "\n#\n\n")]
)
def test_prose_and_unrelated_code_do_not(old, new):
    assert key_of(SOURCE.replace(old, new)) == key_of(SOURCE)


def test_a_value_of_an_unknown_type_brings_in_all_the_source(monkeypatch):
    before = key_of(SOURCE, shift=object()), key_of(SOURCE)
    monkeypatch.setattr(keys, "source_hash", lambda: "edited")
    assert key_of(SOURCE, shift=object()) != before[0]
    assert key_of(SOURCE) == before[1]


def test_a_kernel_runs_uncached_if_numbas_cache_has_changed(monkeypatch):
    for method in ("load", "save"):
        monkeypatch.setattr(_CacheFiles, method, lambda self: None)  # they take other arguments

    def double(x):
        return 2 * x

    assert compiled(double)(21) == 42


@pytest.mark.long
@pytest.mark.parametrize(
    "words", ["count 3x3 --engine rows", "count 3x4 --engine propagate", "count 5x5", "graphs 3"]
)
def test_kernels_refuse_to_run_as_plain_python(words):
    result = run(*words.split(), env=os.environ | {"NUMBA_DISABLE_JIT": "1"})
    assert (result.returncode, result.stdout) == (2, "")
    assert "NUMBA_DISABLE_JIT is set" in result.stderr and "Traceback" not in result.stderr
