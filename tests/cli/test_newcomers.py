"""Help, typing mistakes, examples, and files given to the wrong command."""

import re
import tomllib

import pytest
from conftest import ROOT

import lacesat

RELEASE = ROOT / "tests" / "stored" / "811266d"


def test_help_groups_every_command_by_purpose(cli):
    from lacesat.cli.parser import build_parser

    out = cli("--help").out
    assert sorted(re.findall(r"(?m)^  ([a-z]+) ", out)) == sorted(build_parser().commands)
    assert out.index("make lace:") < out.index("  compose ") < out.index("keep a long run:")


def test_no_help_names_a_file_of_the_checkout(cli):
    for name in re.findall(r"(?m)^ +([a-z]+)  ", cli("--help").out):
        assert not re.search("docs/|results/|scripts/", cli(name, "--help").out), name


@pytest.mark.parametrize(
    "words, meant",
    [
        ("enumarate 3x3", "enumerate"),
        ("enum 3x3", "enumerate"),
        ("--verison", "--version"),
        ("count 3x3 --symetry p4", "--symmetry"),
        ("count 3x3 --sym=p4", "--symmetry"),
        ("count 3x3 -json", "--json"),
        ("draw rose --output a.svg", "--out"),
    ],
)
def test_did_you_mean(cli, words, meant):
    code, out, err = cli(*words.split())
    assert (code, out) == (2, "") and f"did you mean {meant}?" in err


def test_examples_are_listed_and_written(cli, tmp_path):
    listed = cli("examples").out
    for example in lacesat.examples():
        file = tmp_path / f"{example.name}.toml"
        assert example.description in listed and cli("examples", example.name, "-o", file).code == 0
        assert file.read_text() == cli("examples", example.name).out == example.text
        keys = (
            lacesat.read_plan(file) if example.command == "compare" else tomllib.loads(example.text)
        )
        assert keys.keys() & {"periods", "instances", "width"}
    file.write_text("mine")
    assert cli("examples", example.name, "-o", file).code == 2 and file.read_text() == "mine"
    assert "did you mean 'bookmark'" in cli("examples", "bokmark").err


@pytest.mark.parametrize(
    "words, message",
    [
        ("verify picture.svg", "picture.svg is a picture"),
        ("gallery picture.svg -o g.html", "picture.svg is a picture"),
        ("verify script.py", "script.py holds no ground"),
        ("describe {}/none.cnf", "is a formula"),
        ("draw {}/design.toml -o a.svg", "is a design, not a file of grounds; `compose`"),
        ("compose {}/piece.json -o a.pdf", "is a composed piece, not a design; `draw`"),
        ("compose {}/ground.json -o a.pdf", "is a file of grounds"),
        ("compare {}/design.toml", "is a design, not the plan"),
        ("count 2x2 --encoding {}/design.toml", "is a design, not a recipe"),
        ("verify {}/listing/manifest.json", "give its folder to `status`"),
        ("verify {}/certificate", "`certify --check`"),
        ("status {}/comparison", "`compare --out`"),
        ("certify --check {}/listing", "is a run folder"),
        ("certify --check {}/design.toml", "is a design, not a proof"),
        ("decode 2x2 {}/design.toml", "not a solver's answer; `compose`"),
    ],
)
def test_a_file_of_the_wrong_kind_gets_one_true_message(cli, tmp_path, monkeypatch, words, message):
    monkeypatch.chdir(tmp_path)
    paths = '<path d="M 0 0 L 1 1"/>\n' * 50
    (tmp_path / "picture.svg").write_text(f'<?xml version="1.0"?>\n<svg>\n{paths}</svg>')
    (tmp_path / "script.py").write_text("x = (1 + 1)\n" * 50)
    code, out, err = cli(*(word.format(RELEASE) for word in words.split()))
    assert (code, out, err.count("\n")) == (2, "", 1) and message in err
