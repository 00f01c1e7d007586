"""The package as it ships: the wheel, the public names, and the layers."""

import inspect
import os
import subprocess
import sys
import zipfile
from http.client import HTTPConnection

import pytest
from conftest import ROOT, studio

import lacesat


@pytest.fixture
def from_the_wheel(tmp_path):
    """The environment in which Python finds lacesat as its wheel has it."""
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")
    return {**os.environ, "PYTHONPATH": str(tmp_path / "site")}


@pytest.mark.long
def test_the_wheel_runs_outside_the_checkout(tmp_path, from_the_wheel):
    script = (
        "import lacesat; lacesat.gallery('rose', 'g.html'); lacesat.example('bookmark');"
        "print(lacesat.__file__, lacesat.count('2x5', encoding='textbook'))"
    )
    said = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=from_the_wheel)
    assert said.decode().split() == [str(tmp_path / "site" / "lacesat" / "__init__.py"), "542"]
    assert not (tmp_path / "site" / "encodings").exists()
    assert not (ROOT / "encodings" / "__init__.py").exists()


@pytest.mark.long
def test_the_wheel_has_the_studios_page(tmp_path, from_the_wheel):
    with studio(tmp_path, env=from_the_wheel) as server:
        for path in (ROOT / "lacesat" / "studio" / "page").iterdir():
            connection = HTTPConnection("127.0.0.1", server.port)
            connection.request("GET", f"/{path.name}")
            assert connection.getresponse().read() == path.read_bytes()


def test_the_references_share_no_code_with_the_formula():
    for path in [
        *ROOT.glob("lacesat/model/*.py"),
        ROOT / "lacesat" / "search" / "engines" / "backtrack.py",
    ]:
        assert "lacesat.search.encoding" not in path.read_text()


def test_the_layers_have_no_exception():
    assert "ignored_imports" not in (ROOT / "pyproject.toml").read_text()


def test_every_public_function_lives_in_api_and_no_package_shadows_one():
    for name in lacesat.__all__:
        assert not (ROOT / "lacesat" / name).exists()
        if inspect.isfunction(member := getattr(lacesat, name)):
            assert member.__module__.startswith("lacesat.api."), name
