"""What release 811266d stored opens whole. Each file in its folder was written by that commit."""

import json

import pytest
from conftest import ROOT, grounds

import lacesat

RELEASE = ROOT / "tests" / "stored" / "811266d"


def test_certificates():
    found = lacesat.check_certificate(RELEASE / "certificate")
    assert (found.passed, found.count, found.digest) == (True, 10, "673790bd51018c54")
    assert lacesat.check_certificate(RELEASE / "none.drat").passed


@pytest.mark.parametrize(
    "name, period, options",
    [
        ("listing", "2x2", {}),
        ("triangular", "2x2", {"lattice": "triangular"}),
        ("transfer", "1x3", {"steps": "short", "engine": "transfer"}),
    ],
)
def test_run_folders(stored, name, period, options):
    folder, count = stored(f"811266d/{name}"), lacesat.count(period, **options)
    assert lacesat.status(folder).complete and lacesat.audit(folder, sample="all").count == count
    assert lacesat.audit(folder, sample="all").faults == ()
    min(folder.glob("cubes/*.json")).unlink()
    assert lacesat.count(period, out=folder, **options) == count


def test_grounds_and_parts(stored, tmp_path):
    assert list(lacesat.export(stored("811266d/listing"))) == list(map(str, grounds("2x2")))
    merged = lacesat.merge([stored("811266d/part-1"), stored("811266d/part-2")], tmp_path / "all")
    assert (merged.count, merged.digest) == (4, lacesat.tally("1x4").digest)
    assert lacesat.describe(RELEASE / "ground.json").symmetry == "p6m"


@pytest.mark.long
def test_a_comparison_resumes_without_a_trial(stored, monkeypatch):
    folder = stored("811266d/comparison")
    old = json.loads((folder / "comparison.json").read_text())["trials"].values()
    monkeypatch.delattr("lacesat.search.experiments.compare.measure")
    plan = {"solvers": ["minisatgh", "cadical195"], "engines": ["sat", "propagate"]}
    trials = lacesat.compare(["2x2", "2x3"], out=folder, **plan).trials
    assert [{key: getattr(t, key) for key in row} for t, row in zip(trials, old)] == list(old)


def test_a_piece_has_the_same_stitches():
    data = json.loads((RELEASE / "piece.json").read_text())
    strip = lacesat.strip(RELEASE / "piece.json")
    assert sorted([*work.point, work.stitch] for work in strip.work) == data["stitches"]
    assert (strip.pairs, strip.piece.pin_distance) == (14, 6.5)
