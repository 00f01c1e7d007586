"""A test that lacks its samples, program or library is skipped, except in CI, where it fails."""

import os
import shutil
import subprocess
import sys

import pytest
from conftest import ROOT

TESTS = """
from conftest import needs_samples, require

@needs_samples
def test_samples(): pass

def test_program(): require("no-such-program")
"""


@pytest.mark.long
@pytest.mark.skipif(sys.platform != "linux", reason="only CI on Linux has all that the tests need")
@pytest.mark.parametrize(
    "ci, code, summary", [("", 0, "3 skipped"), ("1", 1, "1 failed, 2 errors")]
)
def test_ci_skips_nothing(tmp_path, ci, code, summary):
    (tests := tmp_path / "checkout" / "tests").mkdir(parents=True)  # with no samples beside it
    for name in ("conftest.py", "kernels.py"):
        shutil.copy(ROOT / "tests" / name, tests)
    (tests / "test_some.py").write_text(TESTS)
    (tests / "test_library.py").write_text("import pytest; pytest.importorskip('no_such_library')")
    command = [sys.executable, "-m", "pytest", "-q", "--continue-on-collection-errors"]
    environment = os.environ | {"CI": ci, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    result = subprocess.run(command, cwd=tests, env=environment, capture_output=True, text=True)
    assert result.returncode == code and summary in result.stdout
    assert ("the public samples are absent" in result.stdout) == bool(ci)
