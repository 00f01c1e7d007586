"""The kernels' cache: what makes a kernel compile again, and what does not."""

import os
import subprocess
import sys
import types
from collections import namedtuple

import numba
import numpy as np
import pytest
from conftest import long, run, slow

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


KERNEL = """
from constants import SHIFT
from lacesat.support.compiled import compiled

@compiled
def shifted(x):
    return x + SHIFT

print(shifted(1))
"""


def shifted_by(shift, folder, **variables):
    """Run KERNEL in a new process, with a constant that another module holds."""
    (folder / "constants.py").write_text(f"SHIFT = {shift}")
    if not (folder / "kernel.py").exists():
        (folder / "kernel.py").write_text(KERNEL)
    environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"} | variables
    command = [sys.executable, "-B", folder / "kernel.py"]
    result = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")
    return int(result.stdout)


@pytest.mark.long
def test_machine_code_is_used_again_unless_it_is_stale_or_damaged(tmp_path):
    assert (shifted_by(1, tmp_path), shifted_by(2, tmp_path)) == (2, 3)
    (file,) = tmp_path.rglob("*.nbc")
    os.truncate(file, cut := file.stat().st_size // 2)
    assert shifted_by(2, tmp_path) == 3 and file.stat().st_size > cut
    mended = file.stat().st_mtime_ns
    assert shifted_by(2, tmp_path) == 3 and file.stat().st_mtime_ns == mended


@pytest.mark.long
def test_a_kernel_runs_with_nowhere_to_cache_it(tmp_path):
    (file := tmp_path / "__pycache__").touch()  # not a folder, since no permission stops root
    homes = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(file))
    assert shifted_by(1, tmp_path, **homes) == 2 and not list(tmp_path.rglob("*.nb?"))


@pytest.mark.parametrize(
    "words",
    [
        long("count 3x3 --engine rows"),
        long("graphs 3"),
        slow("count 3x4 --engine propagate"),
        slow("count 5x5"),
    ],
)
def test_kernels_refuse_to_run_as_plain_python(words):
    result = run(*words.split(), env=os.environ | {"NUMBA_DISABLE_JIT": "1"})
    assert (result.returncode, result.stdout) == (2, "")
    assert "NUMBA_DISABLE_JIT is set" in result.stderr and "Traceback" not in result.stderr
