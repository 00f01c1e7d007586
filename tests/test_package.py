import doctest
import inspect
import os
import re
import subprocess
import sys
import zipfile
from http.client import HTTPConnection

import pytest
from conftest import ROOT, needs_posix, studio

import lacesat
from lacesat.cli.parser import build_parser

DOCS = sorted([ROOT / "README.md", *ROOT.glob("docs/*.md")])


@pytest.fixture
def from_the_wheel(tmp_path):
    """The environment in which Python finds lacesat as its wheel has it."""
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")
    return {**os.environ, "PYTHONPATH": str(tmp_path / "site")}


@needs_posix
@pytest.mark.slow
def test_the_readmes_examples_run_from_the_wheel(tmp_path, from_the_wheel):
    lines = re.findall(
        r"(?m)^(?:scripts/)?(lacesat (?!studio).*)", (ROOT / "README.md").read_text()
    )
    script = "\n".join([f'lacesat() {{ "{sys.executable}" -m lacesat "$@"; }}', *lines])
    command = ["bash", "-e", "-o", "pipefail", "-c", script]
    assert len(lines) > 5
    subprocess.run(command, cwd=tmp_path, env=from_the_wheel, check=True, capture_output=True)


def test_the_wheel_runs_outside_the_checkout(tmp_path, from_the_wheel):
    script = (
        "import lacesat; lacesat.gallery('rose', 'g.html'); lacesat.example('bookmark');"
        "print(lacesat.__file__, lacesat.count('2x5', encoding='textbook'))"
    )
    said = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=from_the_wheel)
    assert said.decode().split() == [str(tmp_path / "site" / "lacesat" / "__init__.py"), "542"]
    assert not (tmp_path / "site" / "encodings").exists()
    assert not (ROOT / "encodings" / "__init__.py").exists()


def test_the_wheel_has_the_studios_page(tmp_path, from_the_wheel):
    with studio(tmp_path, env=from_the_wheel) as server:
        for path in (ROOT / "lacesat" / "studio" / "page").iterdir():
            connection = HTTPConnection("127.0.0.1", server.port)
            connection.request("GET", f"/{path.name}")
            assert connection.getresponse().read() == path.read_bytes()


def test_every_public_name_exists_and_is_documented():
    page = (ROOT / "docs" / "api.md").read_text()
    for name in lacesat.__all__:
        assert getattr(lacesat, name).__doc__
        assert re.search(rf"`{name}\b", page), name


def test_every_command_and_flag_is_documented():
    text = "".join(path.read_text() for path in DOCS)
    for name, parser in build_parser().commands.items():
        assert f"`{name}" in (ROOT / "docs" / "commands.md").read_text(), name
        for action in parser._actions:
            assert not action.option_strings or any(o in text for o in action.option_strings)


@pytest.mark.parametrize("path", DOCS, ids=lambda path: path.name)
def test_the_docs_examples_run_and_their_links_lead_somewhere(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = path.read_text()
    test = doctest.DocTestParser().get_doctest(text.replace("```", "\n"), {}, path.name, None, 0)
    assert doctest.DocTestRunner().run(test).failed == 0
    for target in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert (path.parent / target).exists(), target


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
