"""The README and the manual: their links lead somewhere, and their examples do what they show."""

import doctest
import os
import re
import shutil
import subprocess
import sys
from itertools import pairwise

import pytest
from conftest import ROOT, needs_posix
from test_package import from_the_wheel  # noqa: F401

import lacesat
from lacesat.cli.parser import build_parser
from lacesat.search.engines.table import ENGINES

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted(DOCS.rglob("*.md"))]
FENCE = re.compile(r"(?ms)^ *```(\w*)\n(.*?)^ *```$")
CODE = re.compile(rf"{FENCE.pattern}|`[^`\n]*`")

every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def text_of(page):
    return page.read_text("utf-8")


def links(page):
    """The file and the anchor of each link that stays within the repository."""
    for target in re.findall(r"\]\((?!http)([^)\s]+)\)", CODE.sub("", text_of(page))):
        file, _, anchor = target.partition("#")
        yield (page.parent / file).resolve() if file else page, anchor


def anchors(page):
    """The anchors that GitHub gives to a page's headings."""
    headings = re.findall(r"(?m)^#+ (.*)", FENCE.sub("", text_of(page)))
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def has_word(word, text):
    """Whether the text has a name or a flag whole: `--solver` is not in `--solver-command`."""
    return bool(re.search(rf"(?<![\w-]){re.escape(word)}(?![\w-])", text))


class Reader:
    """Does in a folder what a page says, block by block.

    A `console` block's commands must print what it shows, in which `...` stands for anything. An
    `sh` block's lacesat commands must succeed. A `diff` block edits the file that it names, and a
    `python` block that opens with a file's name in a comment is that file.
    """

    def __init__(self, folder, environment=os.environ):
        self.folder, self.environment = folder, {**environment, "PYTHONUNBUFFERED": "1"}
        self.commands, self.status = [], 0

    def follow(self, page):
        for language, block in FENCE.findall(text_of(page)):
            if language == "console":
                self.check_transcript(block)
            elif language == "sh":
                for line in re.findall(r"(?m)^(?:scripts/)?lacesat (?!studio).*", block):
                    printed = self.run(line)
                    assert self.status == 0, f"{line}\n{printed}"
            elif language == "diff":
                self.apply(block)
            elif language == "python" and (named := re.match(r"# (\S+\.py)\n", block)):
                (self.folder / named[1]).write_text(block[named.end() :], "utf-8")

    def run(self, command):
        """Return all that a command prints. `$?` in it is the status of the one before."""
        self.commands.append(command)
        script = f'lacesat() {{ "{sys.executable}" -m lacesat "$@"; }}; (exit {self.status})\n'
        done = subprocess.run(
            ["bash", "-o", "pipefail", "-c", script + command.removeprefix("scripts/")],
            cwd=self.folder,
            env=self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        self.status = done.returncode
        return done.stdout

    def check_transcript(self, block):
        steps = [step.partition("\n") for step in re.split(r"(?m)^\$ ", block)[1:]]
        for (command, _, shown), (following, _, _) in pairwise([*steps, ("", "", "")]):
            printed = self.run(command)
            assert self.status == 0 or following == "echo $?", f"{command}\n{printed}"
            if "enumerate" in command:  # a list's order is no promise
                assert sorted(printed.splitlines()) == sorted(shown.splitlines()), command
            else:
                loosely = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
                assert doctest.OutputChecker().check_output(shown, printed, loosely), printed

    def apply(self, diff):
        name, _, hunks = diff.removeprefix("--- ").partition("\n")
        text = text_of(self.folder / name)
        for hunk in hunks.split("@@\n"):
            lines = hunk.splitlines(keepends=True)
            old, new = ("".join(x[1:] for x in lines if x[0] != other) for other in "+-")
            assert text.count(old) == 1, old
            text = text.replace(old, new)
        (self.folder / name).write_text(text, "utf-8")


@every_page
def test_the_links_lead_somewhere(page):
    for file, anchor in links(page):
        assert file.exists(), file
        assert not anchor or anchor in anchors(file), f"{file}#{anchor}"


def test_the_index_lists_every_page():
    listed = {file for file, _ in links(DOCS / "index.md")}
    assert listed == set(DOCS.rglob("*.md")) - {DOCS / "index.md"}


def test_the_code_names_only_pages_that_exist():
    for folder in ("lacesat", "encodings", "scripts"):
        for path in (ROOT / folder).rglob("*"):
            if path.suffix in (".py", ".js", ".toml", ".sh"):
                for name in re.findall(r"docs/[\w/-]+\.md", text_of(path)):
                    assert (ROOT / name).exists(), f"{path} names {name}"


@pytest.mark.long
@pytest.mark.parametrize("page", [p for p in PAGES if ">>>" in text_of(p)], ids=lambda p: p.name)
def test_the_python_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = text_of(page).replace("```", "\n")
    test = doctest.DocTestParser().get_doctest(text, {}, page.name, None, 0)
    assert doctest.DocTestRunner().run(test).failed == 0


def test_every_public_name_exists_and_is_documented():
    page = text_of(DOCS / "reference" / "api.md")
    for name in lacesat.__all__:
        assert getattr(lacesat, name).__doc__
        assert re.search(rf"`{name}\b", page), name


def test_every_command_and_flag_is_documented():
    assert not has_word("--solver", "--solver-command") and not has_word("-o", "--out")
    text = "".join(map(text_of, DOCS.rglob("*.md")))
    for name, parser in build_parser().commands.items():
        assert has_word(f"`{name}", text_of(DOCS / "reference" / "commands.md")), name
        for flags in (action.option_strings for action in parser._actions):
            assert not flags or any(has_word(flag, text) for flag in flags), (name, flags)


@pytest.mark.long
def test_the_reference_has_every_public_name_and_only_public_members(tmp_path):
    subprocess.run([sys.executable, ROOT / "scripts" / "reference.py", tmp_path], check=True)
    html = text_of(tmp_path / "index.html")
    shown = set(re.findall(r' id="([\w.]+)"', html))
    assert shown >= set(lacesat.__all__)
    assert shown >= {"Formula.add_lazy", "Recipe.degree", "Recipe.choices"}
    assert shown >= {"Graph.with_stitches", "Pattern.with_stitches", "InputError.kind"}
    assert not shown & {
        "Formula.torus",
        "Formula.copy",
        "Recipe.variants",
        "Recipe.keeps_canonical",
    }
    assert not re.search(r'<(script|link|img)[^>]* (src|href)="(https?:)?//', html)


def copy_kernels(site):
    """Spare another copy of the package the compiling of its kernels."""
    for kernel in ROOT.glob("lacesat/**/*.nbc"):
        copy = site / kernel.relative_to(ROOT)
        copy.parent.mkdir(exist_ok=True)
        shutil.copy(kernel, copy)


@needs_posix
@pytest.mark.long
def test_the_readmes_examples_run_from_the_wheel(tmp_path, from_the_wheel):  # noqa: F811
    copy_kernels(tmp_path / "site")
    reader = Reader(tmp_path, from_the_wheel)
    reader.follow(ROOT / "README.md")
    assert len(reader.commands) > 5


@needs_posix
@pytest.mark.long
@pytest.mark.parametrize("name", ["solver-researcher", "combinatorialist"])
def test_a_tutorial_does_what_it_shows(name, tmp_path):
    reader = Reader(tmp_path)
    reader.follow(DOCS / "tutorials" / f"{name}.md")
    assert len(reader.commands) >= 5


@needs_posix
@pytest.mark.long
def test_the_guide_goes_from_the_example_to_a_report(tmp_path):
    Reader(tmp_path).follow(DOCS / "how-to" / "write-an-encoding.md")
    report = text_of(tmp_path / "plugin-compared" / "report.html")
    assert "mine/" in report and "is missing" in report and "data:image/png" in report


@needs_posix
@pytest.mark.long
def test_the_architecture_page_adds_a_constraint_and_an_engine(tmp_path):
    for folder in ("lacesat", "encodings"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("*.pyc"))
    reader = Reader(tmp_path, {**os.environ, "PYTHONPATH": str(tmp_path)})
    reader.follow(DOCS / "explanation" / "architecture.md")

    grounds = list(lacesat.enumerate_grounds("2x3"))
    wanted = [str(g) for g in grounds if 1 <= sum(arc.dy == 0 for arc in g.arcs) <= 2]
    assert 0 < len(wanted) < len(grounds)
    for engine in (name for name, entry in ENGINES.items() if entry.lists):
        listed = reader.run(
            f"lacesat enumerate 2x3 --horizontals 1..2 --engine {engine} 2>/dev/null"
        )
        assert sorted(listed.split()) == sorted(wanted), engine
    for engine in ("transfer", "brute"):
        refusal = reader.run(f"lacesat count 2x1 --horizontals 1..2 --engine {engine}")
        assert reader.status == 2 and "horizontals" in refusal
    counted = reader.run("lacesat count 1x3 --steps short --engine brute")
    assert int(counted) == lacesat.count("1x3", steps="short")
