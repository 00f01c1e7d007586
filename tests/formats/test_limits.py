"""Inputs that are too large or too odd, and the fuzzer that looks for more of them."""

import io
import runpy

import pytest
from conftest import ROOT, needs_posix

import lacesat
from lacesat import InputError

ROWS = ",".join(["5-", "-5"] * 10_000)
SPACES = " " * 100_000
PAST_A_LIMIT = {
    "rows": (",".join([ROWS] * 10), "period 200000x2 is past the limit"),
    "rows with a label": (f"Mine: {ROWS}", "past the limit"),
    "rows in cells": (ROWS.replace(",", "\t"), "past the limit"),
    "rows in a link": (f"?tile={ROWS}", "past the limit"),
    "rows to pad": (f"?tile={'5' * 100_000}{',5' * 3000}", "period 3001x100000 is past the limit"),
    "rows in JSON": (f'{{"ground": "{ROWS}"}}', "past the limit"),
    "spaces": (f"5-{SPACES}-5", "limit of 10,000 spaces"),
    "spaces in a link": (f"?tile=5-{SPACES}-5", "limit of 10,000 spaces"),
    "brackets in JSON": ('{"a": ' + "[" * 3000 + "]" * 3000 + "}", "limit of 100 brackets"),
    "digits in JSON": ('{"tile": ' + "2" * 5000 + "}", "limit of 100 digits"),
    "patches": ("?a=b" + "&patch=5-;bricks" * 101, "limit of 100 patches"),
}


def read(text, **options):
    return list(lacesat.read(io.BytesIO(text.encode()), **options))


@pytest.mark.parametrize("name", PAST_A_LIMIT)
def test_a_limit_is_named_before_any_arc_is_made(name, monkeypatch):
    monkeypatch.setattr("lacesat.model.notation._row_arcs", None)
    text, message = PAST_A_LIMIT[name]
    with pytest.raises(InputError, match=message):
        read(text)


def test_an_argument_has_the_limits_of_a_file():
    with pytest.raises(InputError, match="limit of 4,000,000 characters"):
        lacesat.read_one("5" * 4_000_001)
    with pytest.raises(InputError, match="unknown column"):
        read("a;8,1", column="1" * 5000)


def test_a_folder_is_searched_only_so_far(tmp_path, monkeypatch):
    monkeypatch.setattr("lacesat.api.sources.MAX_OTHER_FILES", 2)
    (tmp_path / "a" / "b" / "c").mkdir(parents=True)
    with pytest.raises(InputError, match="limit of 2 files that are not Parquet"):
        lacesat.read_one(tmp_path)


def test_a_folder_is_not_read_in_part(tmp_path, monkeypatch):
    def scandir(path):
        raise PermissionError(13, "Permission denied", path)

    monkeypatch.setattr("os.scandir", scandir)
    with pytest.raises(InputError, match=r"cannot read .*Permission denied"):
        lacesat.read_one(tmp_path)


def test_what_the_fuzzer_found():
    with pytest.raises(InputError, match="line 1: 'tore' is no tile"):
        read("tore\n" * 300)
    with pytest.raises(InputError, match="is no link"):
        read("links1:1" + "—" * 70_000)


@pytest.fixture(scope="module")
def fuzz():
    return runpy.run_path(str(ROOT / "scripts" / "fuzz.py"))


@needs_posix
@pytest.mark.long
def test_the_fuzzer_reaches_each_parser_and_finds_planted_faults(fuzz, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for target in fuzz["TARGETS"].values():
        target.parse(target.seeds()[0])

    def hang(text):
        while True:
            pass

    target, failure = fuzz["Target"], fuzz["failure"]
    assert failure(target(list, hang), "", 0.01).startswith("Hang at tests")
    assert failure(target(list, lacesat.Period.parse), "x", 10) is None
    monkeypatch.setitem(fuzz["TARGETS"], "planted", target(lambda: ["12"], int))
    found, text = next(fuzz["findings"]("planted", 0, 10, 10))
    assert found.startswith("ValueError") and len(text) <= 1
