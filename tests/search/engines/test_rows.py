"""The engine `rows` and its units of work."""

import csv
import json
import random
import time
from contextlib import suppress
from dataclasses import replace

import numpy as np
import psutil
import pytest
from conftest import (
    LACESAT,
    ROOT,
    background,
    default_tally,
    grounds,
    in_process,
    is_gone,
    long,
    needs_posix,
    slow,
    wait_until,
)

import lacesat
from lacesat import Arc
from lacesat.model.labels import paper_label
from lacesat.model.steps import PAPER
from lacesat.search.engines.method import Method
from lacesat.search.engines.rows import codes, ranking, search, tables
from lacesat.search.problem import cubes, tops
from lacesat.search.problem.alphabet import alphabet
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import torus_of
from lacesat.search.runs.choice import can_take
from lacesat.search.runs.store import catalogue
from lacesat.search.runs.store.folder import RunFolder


def found(period, **options):
    """In this process, as workers take longer to start than to finish."""
    engine = Method.of("rows").start(Problem.of(period, **options))
    return sorted(b"".join(batch.text for batch in engine.batches((), True)).decode().split())


def by_sat(period, **options):
    engine = Method.of("sat").start(Problem.of(period, **options))
    return sorted(b"".join(batch.text for batch in engine.batches((), True)).decode().split())


def listed():
    for row in csv.DictReader((ROOT / "results" / "counts.csv").read_text().splitlines()):
        count, problem = int(row["count"]), Problem.of(row["period"])
        if can_take("rows", problem) and count < 1e9:
            is_quick = count < 1e5 and problem.period.columns < 5
            marks = [] if is_quick else pytest.mark.long if count < 5e6 else pytest.mark.slow
            yield pytest.param(row["period"], count, row["digest"], marks=marks, id=row["period"])


@pytest.mark.parametrize("period, count, digest", list(listed()))
def test_every_listed_digest(period, count, digest):
    batches = list(Method.of("rows").start(Problem.of(period)).batches((), False))
    total = sum(batch.digest for batch in batches) % 2**64
    assert (sum(batch.size for batch in batches), f"{total:016x}") == (count, digest)


@pytest.mark.parametrize("seeds", [range(10), long(range(10, 25)), slow(range(25, 90))])
def test_random_subsets_of_the_steps(seeds):
    lopsided = 0
    for chance in map(random.Random, seeds):
        steps = chance.sample(PAPER, chance.randint(3, 7))
        period = chance.choice(["3x3", "2x4", "4x2", "5x1", "2x5", "5x2", "1x4", "4x3", "3x4"])
        wanted = by_sat(period, steps=steps)
        assert found(period, steps=steps) == wanted, (period, steps)
        sizes = [sum(c not in ",-" for c in tile) for tile in wanted]
        middle = sorted(sizes)[len(sizes) // 2] if sizes else 1
        sliced = [tile for tile, size in zip(wanted, sizes) if size == middle]
        assert found(period, steps=steps, vertices=middle) == sliced, (period, steps, middle)
        lopsided += bool(wanted) and any((-dx, dy) not in steps for dx, dy in steps)
    assert lopsided > 1


@pytest.mark.parametrize(
    "period, options",
    [
        ("3x3", {"pairs": "4..5"}),
        long("4x3", {"vertices": "..7"}),
        long("4x3", {"vertices": "11..", "pairs": 3}),
        ("12x1", {"vertices": 7}),
        ("3x3", {"vertices": "5..6"}),
        ("2x4", {"vertices": "9.."}),
        # With no mirror, some profiles occur only above a slab.
        ("2x5", {"steps": "(0,1) (-1,1) (0,2) (1,0) (-2,0)", "vertices": "8..9"}),
        ("2x3", {"pairs": "99..", "vertices": "0..999999999"}),
        ("2x4", {"primitive": True}),
        ("2x4", {"symmetry": "p2"}),
        long("3x3", {"holes": "3,4,5"}),
        ("2x3", {"matching": "?8"}),
        ("2x3", {"clauses": [[Arc(0, 0, 0, 2)]]}),
        ("4x4", {"lattice": "triangular", "steps": "(1,1) (-1,1) (2,0) (-2,0) (0,2)"}),
    ],
    ids=str,
)
def test_each_constraint(period, options):
    assert found(period, **options) == by_sat(period, **options)


@pytest.mark.parametrize(
    "words, message",
    [
        ("3x7", "at most 6 columns"),
        ("3x3 --steps knight", "(-2, 1) is not one"),
        ("6x5 --pairs 5 --symmetry p4 --primitive", "cannot prune for symmetry, primitive"),
        ("3x3 --solver glucose4", "takes no solver"),
    ],
)
def test_refusals(cli, words, message):
    code, out, err = cli("count", *words.split(), "--engine", "rows")
    assert (code, out) == (2, "") and message in err


@pytest.mark.parametrize("room", [1, 40, 700])
def test_shorter_second_halves_and_smaller_batches_change_nothing(monkeypatch, room):
    whole = found("7x2")
    monkeypatch.setattr(search, "MAX_SECOND_HALVES", room)
    monkeypatch.setattr(search, "BATCH_BYTES", 900)
    assert found("7x2") == whole and len(set(whole)) == 47354


@pytest.mark.parametrize("positions", [1, 5])
def test_merged_ranks_change_nothing(monkeypatch, positions):
    whole = found("4x3")
    monkeypatch.setattr(ranking, "MAX_POSITIONS", positions)
    assert found("4x3") == whole and len(whole) == 4029


def test_codes_of_six_columns_compare_as_labels_do():
    known = alphabet(PAPER)
    labels = np.array([paper_label(known.slots[i] for i in label) for label in known.labels])
    last = len(labels) - 1
    rows = [[0] * 5 + [n] for n in range(last)] + [[n] + [last] * 5 for n in range(last + 1)]
    in_order = codes.of_images(labels[rows], PAPER)[:, 0].tolist()
    assert in_order == sorted(set(in_order))
    assert in_order[-1] - in_order[0] < 2**63  # the kernels subtract one code from another


@pytest.mark.parametrize(
    "options, pairs",
    [
        ({}, [2, 3, 4, 5, 6, 7, 8]),
        ({"pairs": "7.."}, [7, 8]),
        ({"vertices": "..8"}, [2, 3, 4, 5, 6]),
        ({"vertices": 16}, [4, 5, 6, 7, 8]),
    ],
    ids=str,
)
def test_a_slice_gets_only_the_tables_that_it_needs(options, pairs):
    assert list(dict(tables.tables_by_pairs(Problem.of("4x4", **options)))) == pairs


@pytest.mark.parametrize(
    "options",
    [
        long({"pairs": "10.."}),
        long({"pairs": "..4"}),
        long({"pairs": "..5", "vertices": "..18"}),
        long({"pairs": "9", "vertices": "..24"}),
        slow({"vertices": "..18"}),
    ],
    ids=str,
)
def test_slices_of_6x6_have_the_counts_of_transfer(options):
    batches = Method.of("rows").start(Problem.of("6x6", **options)).batches((), False)
    counted = lacesat.count("6x6", engine="transfer", jobs=1, **options)
    assert sum(batch.size for batch in batches) == counted > 0


@pytest.mark.long
@in_process
@pytest.mark.parametrize("period, fixed", [("5x6", 8), ("6x6", 13)])
def test_cubes_of_six_columns_hold_the_same_for_propagate(period, fixed):
    problem = Problem.of(period)
    ours, theirs = (Method.of(name).start(problem) for name in ("rows", "propagate"))
    space = torus_of(problem)
    for ground in lacesat.sample(period, limit=3, seed=1):
        labels = tuple(space.rows_of([ground.canonical()])[0].tolist())
        for cube in labels[:fixed], labels[:-3]:
            held = [
                sorted(b"".join(batch.text for batch in engine.batches(cube, True)).split())
                for engine in (ours, theirs)
            ]
            assert held[0] == held[1] and str(ground.canonical()).encode() in held[0]


@pytest.mark.parametrize("period", [long("3x4"), "3x3", "5x2", "7x1"])
def test_a_cube_or_a_top_holds_the_same_for_another_engine(period):
    problem = Problem.of(period)
    ours, theirs = (Method.of(name).start(problem) for name in ("rows", "propagate"))

    def held(engine, units):
        batches = [batch for unit in units for batch in engine.batches(unit, True)]
        return sorted(line for batch in batches for line in batch.text.split())

    deep = [c for cube in cubes.plan(problem)[::5] for c in cubes.children(theirs.torus, cube)]
    for cube in cubes.plan(problem) + deep:
        assert held(ours, [cube]) == held(theirs, [cube])
    for top in tops.plan(problem):
        assert held(ours, [tops.Top(top)]) == held(theirs, tops.cubes_of(problem, top))


@pytest.mark.parametrize(
    "period", [long("64x1"), slow("64x2"), "33x3", long("64x4"), slow("64x5"), slow("64x6")]
)
@in_process
def test_a_tall_period_gives_its_first_grounds(period):
    first = list(lacesat.enumerate_grounds(period, engine="rows", limit=9, jobs=1))
    assert len(set(first)) == 9
    assert all(lacesat.verify(ground) and ground.canonical() == ground for ground in first)


@pytest.mark.long
def test_a_folder_of_tops_is_resumed_audited_and_merged(tmp_path):
    parts = [tmp_path / name for name in "12"]
    for part in parts:
        list(lacesat.enumerate_grounds("3x3", engine="rows", part=f"{part.name}/2", out=part))
    assert json.loads((parts[0] / "manifest.json").read_text())["units"] == "tops"
    min(parts[0].glob("grounds/*")).unlink()
    assert lacesat.status(parts[0]).seconds_left is not None
    list(lacesat.enumerate_grounds("3x3", engine="sat", part="1/2", out=parts[0]))
    assert lacesat.audit(parts[1], sample="all").method.startswith("sat")
    assert lacesat.merge(parts, tmp_path / "all").digest == default_tally("3x3").digest
    assert sorted(lacesat.export(tmp_path / "all")) == sorted(map(str, grounds("3x3")))
    assert lacesat.audit(tmp_path / "all", sample="all", engine="sat").faults == ()


@pytest.mark.long
def test_an_audit_catches_a_wrong_top_and_a_missing_one(tmp_path):
    lacesat.count("3x3", engine="rows", out=tmp_path)
    run = RunFolder(tmp_path)
    record = max(run.survey().records.values(), key=lambda record: record.count)
    run.save(replace(record, digest="0" * 16), None)
    assert str(run.record_path(record.number)) in lacesat.audit(tmp_path, sample="all").faults[0]
    units = run.manifest.cubes
    for i, (changed, message) in enumerate([
        ([unit for unit in units if unit != units[record.number]], "do not cover"),
        ([*units, (*units[0], 0)], "overlap"),
    ]):  # fmt: skip
        with RunFolder.writing(tmp_path / str(i), replace(run.manifest, cubes=changed)):
            pass
        assert message in lacesat.audit(tmp_path / str(i)).faults[0]


def test_it_goes_on_with_a_released_folder_and_audits_it(stored):
    folder = stored("811266d/listing")
    assert lacesat.audit(folder, sample="all", engine="rows").faults == ()
    min(folder.glob("grounds/*")).unlink()
    assert set(lacesat.enumerate_grounds("2x2", engine="rows", out=folder)) == set(grounds("2x2"))


def test_a_stored_folder_of_tops_opens(stored):
    folder = stored("run-v3")
    assert set(lacesat.export(folder)) == set(map(str, grounds("2x3")))
    assert lacesat.audit(folder, sample="all").faults == ()
    min(folder.glob("grounds/*")).unlink()
    assert set(lacesat.enumerate_grounds("2x3", engine="rows", out=folder)) == set(grounds("2x3"))


def test_a_unit_too_large_to_save_is_refused(cli, monkeypatch, tmp_path):
    monkeypatch.setattr(catalogue, "_SMALL_FILE", 0)
    monkeypatch.setattr(catalogue, "free_memory", lambda: 10)
    code, _, err = cli("enumerate", "2x3", "--engine", "rows", "--out", tmp_path)
    assert code == 4 and "too much to save with the free memory" in err


@needs_posix
@pytest.mark.parametrize("period, kills", [long("6x4", 3), slow("5x5", 20)])
def test_kills_at_random_moments(tmp_path, period, kills):
    chance, command = random.Random(kills), ["count", period, "--engine", "rows", "--jobs", 2]
    for _ in range(kills):
        before = len(list(tmp_path.glob("cubes/*.json")))
        with background(*LACESAT, *command, "--out", tmp_path) as process:
            if chance.random() < 0.8:  # or else while it starts
                wait_until(lambda n=before: len(list(tmp_path.glob("cubes/*.json"))) > n)
            time.sleep(chance.uniform(0, 0.15))
            family = [parent := psutil.Process(process.pid), *parent.children()[:2]]
            with suppress(psutil.NoSuchProcess):
                chance.choice(family).kill()
            assert process.wait(timeout=60) in (-9, 4)
        wait_until(lambda family=family: all(map(is_gone, family)))
    (digest,) = (case.values[2] for case in listed() if case.id == period)
    assert lacesat.tally(period, engine="rows", out=tmp_path).digest == digest
