"""What earlier releases stored opens whole, and unfinished runs resume.

The folders 811266d, 8dfa27f and 4729e51 in tests/stored hold what the releases of those names
wrote. The designs there were their input. A run is made unfinished by leaving out some of its
cubes' files.
"""

import csv
import json
import zlib

import pytest
from conftest import ROOT, composed, grounds, in_process, long

import lacesat
from lacesat.lace.actions.planning import plan_of
from lacesat.lace.pieces.piece_file import write_piece

RELEASE_811266D = ROOT / "tests" / "stored" / "811266d"
RELEASE_8DFA27F = ROOT / "tests" / "stored" / "8dfa27f"


@in_process
def test_certificates():
    found = lacesat.check_certificate(RELEASE_811266D / "certificate")
    assert (found.passed, found.count, found.digest) == (True, 10, "673790bd51018c54")
    assert lacesat.check_certificate(RELEASE_811266D / "none.drat").passed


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
    audit = lacesat.audit(folder, sample="all")
    assert lacesat.status(folder).complete and (audit.count, audit.faults) == (count, ())
    min(folder.glob("cubes/*.json")).unlink()
    assert lacesat.count(period, out=folder, **options) == count


def test_grounds_and_parts(stored, tmp_path):
    assert list(lacesat.export(stored("811266d/listing"))) == list(map(str, grounds("2x2")))
    merged = lacesat.merge([stored("811266d/part-1"), stored("811266d/part-2")], tmp_path / "all")
    assert (merged.count, merged.digest) == (4, lacesat.tally("1x4").digest)
    assert lacesat.describe(RELEASE_811266D / "ground.json").symmetry == "p6m"


@pytest.mark.long
def test_a_comparison_resumes_without_a_trial(stored, monkeypatch):
    folder = stored("811266d/comparison")
    old = json.loads((folder / "comparison.json").read_text())["trials"].values()
    monkeypatch.delattr("lacesat.search.experiments.compare.measure")
    plan = {"solvers": ["minisatgh", "cadical195"], "engines": ["sat", "propagate"]}
    trials = lacesat.compare(["2x2", "2x3"], out=folder, **plan).trials
    assert [{key: getattr(t, key) for key in row} for t, row in zip(trials, old)] == list(old)


def test_a_piece_has_the_same_stitches():
    data = json.loads((RELEASE_811266D / "piece.json").read_text())
    strip = lacesat.strip(RELEASE_811266D / "piece.json")
    assert sorted([*work.point, work.stitch] for work in strip.work) == data["stitches"]
    assert (strip.pairs, strip.piece.pin_distance) == (14, 6.5)


@pytest.mark.parametrize(
    "name, checksum",
    [
        ("piece-v1.json", 3462952866),
        ("811266d/piece.json", 337877154),
        ("8dfa27f/piece.json", 147025071),
        ("4729e51/ring.json", 1982341758),
    ],
)
def test_a_piece_is_worked_as_it_is_written_and_can_be_printed(name, checksum):
    """The checksums are of the stitches that the release 4729e51 gave: no ends, no more twists."""
    strip = lacesat.strip(ROOT / "tests" / "stored" / name)
    assert zlib.crc32(repr(sorted(map(tuple, strip.work))).encode()) == checksum
    assert plan_of(strip).stitches == len(strip.work)


def rows_of(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def files_in(folder):
    return {path: path.read_bytes() for path in folder.glob("*/*")}


CONSTRAINTS = {"vertices": "5..6", "holes": "4", "matching": "?1", "like": "links1:1,3,0,2"}


@pytest.mark.parametrize(
    "name, period, options, count_so_far, count, digest",
    [
        long("sat-part", "3x3", {"part": "2/8"}, 11, 25, "4cba880c15c893ec"),
        ("constrained", "2x4", CONSTRAINTS, 2, 3, "82a155f73744acf3"),
    ],
    ids=["sat-part", "constrained"],
)
def test_an_unfinished_listing_resumes(stored, name, period, options, count_so_far, count, digest):
    folder = stored(f"8dfa27f/{name}")
    before, old_files = lacesat.status(folder), files_in(folder)
    assert (before.finished, before.damaged, before.complete) == (3, (), False)
    old_tiles = set(lacesat.export(folder, partial=True))
    assert len(old_tiles) == before.count == count_so_far

    found = lacesat.enumerate_grounds(period, engine="sat", jobs=1, out=folder, **options)
    tiles = list(map(str, found))
    after = lacesat.status(folder)
    assert (after.complete, after.count, after.digest) == (True, count, digest)
    assert len(tiles) == count and old_tiles < set(tiles) == set(lacesat.export(folder))
    assert old_files.items() < files_in(folder).items()  # no finished cube was solved again


@pytest.mark.long
def test_a_comparison_of_recipes_resumes_without_a_trial(stored, monkeypatch):
    folder = stored("8dfa27f/comparison")
    old = json.loads((folder / "comparison.json").read_text())["trials"].values()
    old_rows = rows_of(folder / "trials.csv")
    (folder / "trials.csv").unlink()
    monkeypatch.delattr("lacesat.search.experiments.compare.measure")
    trials = lacesat.compare(["2x2"], encodings=["tuned", "textbook"], out=folder).trials
    assert [{key: getattr(t, key) for key in row} for t, row in zip(trials, old)] == list(old)
    for new, old_row in zip(rows_of(folder / "trials.csv"), old_rows, strict=True):
        assert new.items() >= (old_row | {"format_version": "5"}).items() and new["checked_by"]


def test_a_piece_with_a_motif_loses_nothing():
    strip = lacesat.strip(RELEASE_8DFA27F / "piece.json")
    assert (len(strip.work), strip.pairs) == (94, 13)


@pytest.mark.long
def test_a_design_with_a_motif_keeps_its_settings():
    piece = composed(RELEASE_8DFA27F / "design.toml")
    new = json.loads(write_piece(piece))
    old = json.loads((RELEASE_8DFA27F / "piece.json").read_text())
    for key in old.keys() - {
        "stitches",
        "arcs",
        "version",
    }:  # the solver may fill a seam in another way
        assert new[key] == old[key]


@pytest.mark.long
def test_a_list_of_graphs_holds_the_same_graphs():
    path = RELEASE_8DFA27F / "graphs.txt"
    graphs = list(lacesat.read(path))
    assert list(map(str, graphs)) == path.read_text().split()
    assert set(graphs) == {graph for stitches in (1, 2, 3) for graph in lacesat.graphs(stitches)}


@pytest.mark.long
def test_a_set_of_benchmarks_keeps_its_columns_and_answers(stored):
    folder = stored("8dfa27f/benchmarks")
    old_rows = rows_of(folder / "benchmarks.csv")
    lacesat.benchmarks(folder, ["1x2"], encodings=["tuned"], jobs=1)
    new_rows = [row for row in rows_of(folder / "benchmarks.csv") if row["track"] != "optimisation"]
    assert list(new_rows[0]) == list(old_rows[0])
    # The formulas may change between releases, but not what is known of them.
    for key in ("file", "track", "problem", "answer", "grounds", "cubes", "format_version"):
        assert [row[key] for row in new_rows] == [row[key] for row in old_rows]
