"""Counts broken down by vertices, pairs, symmetry and holes, against each ground's description."""

import csv
import json
from collections import Counter

import pytest
from conftest import ROOT, in_process, long, remembered, slow, without_workers

import lacesat
from lacesat import Arc, RunError
from lacesat.errors import WrongVariant
from lacesat.search.engines.groupings import GROUPINGS
from lacesat.search.engines.table import TRANSFER
from lacesat.search.runs import breakdown, choice

pytestmark = in_process

LOPSIDED = "(1,0) (-1,0) (0,1) (1,1) (-1,1) (2,0) (0,2)"
TRIANGULAR = {"lattice": "triangular"}


@remembered
def described(period, engine="sat", **constraints):
    with without_workers():
        found = lacesat.enumerate_grounds(period, engine=engine, **constraints)
        return list(map(lacesat.describe, found))


def table(descriptions, by):
    keys = (getattr(facts, by) for facts in descriptions)
    return Counter(tuple(sorted(set(key))) if by == "holes" else key for key in keys)


@pytest.fixture
def subtracting(monkeypatch):
    """Count p1 as the rest even on a small period, with the total from another engine than sat."""
    monkeypatch.setattr(breakdown, "MAX_DESCRIBED", 0.1)
    monkeypatch.setattr(choice, "_LOADING", -99)
    monkeypatch.setattr(type(TRANSFER), "log10_seconds", lambda *_: -99)
    calls, real = [], breakdown._symmetric
    monkeypatch.setattr(breakdown, "_symmetric", lambda request: calls.append(1) or real(request))
    yield
    assert calls


@pytest.mark.parametrize(
    "period",
    [
        slow(period) if period in ("3x3", "2x4", "3x4") else long(period)
        for period in (f"{rows}x{columns}" for rows in (1, 2, 3) for columns in (1, 2, 3, 4))
    ],
)
def test_each_table_equals_the_described_list_of_the_backtracker(subtracting, period):
    listed = described(period, engine="backtrack")
    for by in GROUPINGS:
        engines = ["rows", "propagate", "sat", None]
        for engine in engines + ["transfer"] * (by in ("vertices", "pairs")):
            assert lacesat.count_by(period, by, engine=engine) == table(listed, by), (by, engine)


@pytest.mark.parametrize(
    "period, constraints",
    [
        long("4x4", {**TRIANGULAR, "steps": "(1,1) (-1,1) (2,0) (-2,0) (0,2)"}),
        long("2x4", {"steps": LOPSIDED, "primitive": True, "vertices": "5.."}),
        long("2x3", {"steps": "knight"}),
        long("4x4", TRIANGULAR),
        long("2x6", TRIANGULAR),
        slow("6x2", TRIANGULAR),
        slow("6x6", {**TRIANGULAR, "steps": "(1,1) (-1,1) (2,0) (-2,0) (0,2)", "vertices": "..12"}),
        long("4x4", {"steps": "motzkin"}),
        slow("4x4", {"steps": "(1,0) (-1,0) (0,1) (1,1) (-1,1)", "vertices": "..12"}),
        long("2x4", {"steps": "(1,0) (-1,1) (0,1) (1,1) (-2,1)"}),
        slow("2x6", {"pairs": "..7"}),
        slow("6x2", {"pairs": 2}),
    ],
    ids=str,
)
def test_p1_is_what_the_other_groups_leave(subtracting, period, constraints):
    """These have grounds with a smaller or a sheared period, and symmetries of no equivalence."""
    listed = described(period, **constraints)
    assert lacesat.count_by(period, "symmetry", **constraints) == table(listed, "symmetry")


@pytest.mark.long
def test_p1_alone_is_counted_and_broken_down_as_the_rest(subtracting):
    plain = [facts for facts in described("2x3") if facts.symmetry == "p1"]
    assert lacesat.count("2x3", symmetry="p1") == len(plain) > 0
    assert lacesat.count_by("2x3", "holes", symmetry="p1") == table(plain, "holes")


def test_more_symmetric_grounds_than_grounds_is_an_error(subtracting, monkeypatch):
    monkeypatch.setattr(breakdown, "groups_on", lambda lattice: ["p1", "p2"])
    monkeypatch.setattr(breakdown, "_searched", lambda request: Counter({2: 1}))
    with pytest.raises(RunError, match="more symmetric grounds"):
        lacesat.count("2x2", symmetry="p1")


@pytest.mark.parametrize(
    "engine, period, constraints",
    [
        (None, "2x2", {"holes": "3,4,5"}),
        (None, "2x3", {"symmetry": "p2"}),
        long("rows", "2x3", {"steps": LOPSIDED, "clauses": [[Arc(0, 0, 2, 0)]]}),
        long("propagate", "2x2", {"steps": "knight"}),
        long("propagate", "4x4", TRIANGULAR),
    ],
    ids=str,
)
def test_tables_under_constraints(engine, period, constraints):
    listed = described(period, **constraints)
    assert listed
    for by in GROUPINGS:
        assert lacesat.count_by(period, by, engine=engine, **constraints) == table(listed, by)


def stored(name, period):
    rows = csv.DictReader((ROOT / "results" / f"{name}.csv").read_text().splitlines())
    return {row[name]: int(row["count"]) for row in rows if row["period"] == period}


@pytest.mark.parametrize("period", [long("4x3"), slow("5x5")])
def test_the_transfer_matrix_and_rows_agree_by_vertices(period):
    counted = lacesat.count_by(period, "vertices", engine="transfer")
    assert counted == lacesat.count_by(period, "vertices", engine="rows")
    assert {str(key): count for key, count in counted.items()} == stored("vertices", period)


def test_the_formats(cli):
    assert [line.split() for line in cli("count", "2x2", "--by", "holes").out.splitlines()[2:]] == [
        ["2x2", "3,5", "3"], ["2x2", "3,6", "1"], ["2x2", "4", "8"], ["2x2", "all", "12"]
    ]  # fmt: skip
    assert cli("count", "1x1", "2×2", "--by", "holes", "--csv").out == (
        'period,holes,count\n1x1,4,1\n2x2,"3,5",3\n2x2,"3,6",1\n2x2,4,8\n'
    )
    assert json.loads(cli("count", "2x2", "--by", "pairs", "--pairs", 4, "--json").out) == {
        "period": "2x2",
        "problem": "2x2, pairs 4..4",
        "by": "pairs",
        "count": 1,
        "rows": [{"pairs": 4, "count": 1}],
    }
    assert cli("count", "1x1", "--by", "pairs", "--pairs", 9, "--csv").out == "period,pairs,count\n"


def test_several_periods(cli):
    assert cli("count", "1x2", "2x2").out == "1x2\t2\n2x2\t12\n"
    assert cli("count", "1x2", "2x2", "--csv").out == "period,count\n1x2,2\n2x2,12\n"
    lines = cli("count", "1x2", "2x1", "--json").out.splitlines()
    assert [json.loads(line)["count"] for line in lines] == [2, 4]


@pytest.mark.parametrize(
    "words, message",
    [
        ("2x2 --by hole", "did you mean 'holes'"),
        ("2x2 --by pairs --limit 3", "takes no --limit"),
        ("2x2 --by pairs --part 1/1", "takes no --part"),
        ("2x2 --by pairs --out runs", "takes no --out"),
        ("2x2 --by pairs --describe", "takes no --describe"),
        ("2x2 --by symmetry --engine transfer", "cannot count them by symmetry"),
        ("2x2 --by pairs --engine rows --solver glucose4", "takes no solver"),
        ("2x2 --csv --json", "not allowed with"),
        ("2x2 2x3 --out runs", "--out takes only one"),
        ("2x2 2by", "2by"),
    ],
)
def test_refusals_come_before_any_output(cli, tmp_path, monkeypatch, words, message):
    monkeypatch.chdir(tmp_path)
    code, out, err = cli("count", *words.split())
    assert (code, out, list(tmp_path.iterdir())) == (2, "", []) and message in err


def test_a_wrong_variant_of_the_users_own_gives_no_table(tmp_path):
    (tmp_path / "loose.py").write_text("def nothing(formula):\n    pass\n")
    (tmp_path / "loose.toml").write_text('crossing = "loose.py:nothing"\n')
    with pytest.raises(WrongVariant, match="is no ground"):
        lacesat.count_by("2x2", "holes", encoding=tmp_path / "loose.toml")
