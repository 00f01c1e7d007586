"""The engine `transfer`: its counts and its run folders."""

import csv
import functools
import json
import random
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from conftest import ROOT, grounds, in_process, long, slow

import lacesat
from lacesat import InputError, Period, RunError
from lacesat.model.equivalence import Equivalence, equivalences
from lacesat.model.ground import image, is_primitive
from lacesat.model.steps import PAPER, step_set
from lacesat.search.engines.partitions import Summands, Total
from lacesat.search.engines.table import TRANSFER
from lacesat.search.engines.transfer import plan, transfer_operator, vectors, walks
from lacesat.search.engines.transfer.plan import Plan, Summand
from lacesat.search.engines.transfer.terms import EquivalenceType, Term, terms
from lacesat.search.problem.problem import Problem
from lacesat.search.runs import rough
from lacesat.search.runs.store.folder import RunFolder
from lacesat.structure.embedding import pairs

LOPSIDED = "(1,0) (-1,0) (0,1) (1,1) (-1,1) (2,0) (0,2)"


def rows_of(name):
    return list(csv.DictReader((ROOT / "results" / name).read_text().splitlines()))


def counted(period, **options):
    return lacesat.tally(period, engine="transfer", **options)


def listed_periods():
    for row in rows_of("counts.csv"):
        if (columns := Period.parse(row["period"]).columns) <= 7:
            # From seven columns on, the matrices are factored.
            is_cheap = columns <= 4 or row["period"] in ("2x5", "5x5", "2x6", "1x7")
            marks = pytest.mark.long if is_cheap else pytest.mark.slow
            yield pytest.param(row["period"], int(row["count"]), marks=marks, id=row["period"])


@pytest.mark.parametrize("period, count", list(listed_periods()))
@in_process
def test_every_listed_count(period, count):
    assert counted(period).count == count


@pytest.mark.parametrize(
    "period", [*map(long, ["1x1", "2x2", "2x4", "4x2", "3x3"]), *map(slow, ["1x6", "3x4", "6x1"])]
)
@in_process
def test_pairs_and_primitive_equal_sat(period):
    found = grounds(period)
    assert counted(period).by_pairs == Counter(map(pairs, found))
    primitive = [ground for ground in found if is_primitive(ground)]
    assert counted(period, primitive=True).by_pairs == Counter(map(pairs, primitive))
    assert counted(period, pairs="3..4", primitive=True).count == sum(
        3 <= pairs(ground) <= 4 for ground in primitive
    )


@pytest.mark.parametrize("seed", [*map(long, range(8)), *map(slow, range(8, 30))])
@in_process
def test_subsets_of_the_steps_equal_sat(seed):
    chance = random.Random(seed)
    steps = chance.sample(PAPER, chance.randint(4, 7))
    for period in chance.sample(["1x4", "2x2", "2x3", "2x4", "3x2", "3x3", "4x2"], 3):
        found = list(lacesat.enumerate_grounds(period, steps=steps))
        assert counted(period, steps=steps).by_pairs == Counter(map(pairs, found))
        assert counted(period, steps=steps, primitive=True).count == sum(map(is_primitive, found))


@functools.cache
def positions(period, steps):
    group = list(equivalences(Period.parse(period), step_set(steps)))
    return {image(ground, move) for ground in grounds(period, steps) for move in group}


def fixing(term):
    """The sets of moves whose fixed grounds a term adds up, straight from its definition."""
    frame = [Equivalence(term.width, 0, (1, 1))]
    moves = {
        EquivalenceType.TRANSLATION: [[Equivalence(-term.shift, -term.rows, (1, 1))]],
        EquivalenceType.MIRROR: [
            [Equivalence(term.shift, 0, (-1, 1)), Equivalence(0, term.rows, (1, 1))]
        ],
        EquivalenceType.GLIDE: [
            [Equivalence(axis, term.rows, (-1, 1))] for axis in range(term.width)
        ],
        EquivalenceType.UPSIDE_DOWN: [[Equivalence(term.shift, term.first, (1, -1))]],
        EquivalenceType.HALF_TURN: [[Equivalence(term.shift, term.first, (-1, -1))]],
    }
    return [frame + some for some in moves[term.kind]]


@pytest.mark.parametrize("kind", EquivalenceType, ids=lambda kind: kind.name)
@pytest.mark.parametrize(
    "period, steps",
    [long("2x4", "paper"), slow("4x2", "paper"), long("2x3", "paper"), slow("4x4", "motzkin")],
)
def test_each_term_counts_the_fixed_grounds(kind, period, steps):
    problem, everywhere = Problem.of(period, steps=steps), positions(period, steps)
    chosen = [term for term in terms(problem.period, problem.steps) if term.kind == kind]
    assert chosen
    for term in chosen:
        summands = [summand for summand in Plan(problem).summands() if summand.term == term]
        assert sum(
            sum(walks.summand_counts(problem.steps, summand)) for summand in summands
        ) == sum(
            all(image(ground, move) == ground for move in moves)
            for moves in fixing(term)
            for ground in everywhere
        )


@pytest.mark.parametrize("steps", ["paper", LOPSIDED])
def test_the_count_before_symmetry(steps):
    assert counted("2x4", steps=steps).before_symmetry == len(positions("2x4", steps))


def by_vertices(period, **options):
    return lacesat.count_by(period, "vertices", engine="transfer", **options)


@pytest.mark.parametrize("period", ["2x2", long("2x4"), slow("4x2"), slow("6x1"), slow("3x3")])
def test_vertices_equal_sat(period):
    found = Counter((len(ground.vertices), is_primitive(ground)) for ground in grounds(period))
    assert by_vertices(period) == Counter(number for number, _ in found.elements())
    wanted = {n: found[n, True] for n in (4, 5) if found[n, True]}
    assert by_vertices(period, primitive=True, vertices="4..5") == wanted
    assert counted(period, primitive=True, vertices="4..5").count == sum(wanted.values())


def test_a_folder_holds_one_range_of_vertices(tmp_path):
    wanted = sum(len(ground.vertices) == 5 for ground in grounds("2x3"))
    assert counted("2x3", vertices=5, out=tmp_path).count == wanted
    (tmp_path / "cubes" / "000000.json").unlink()
    assert lacesat.count("2x3", vertices=5, out=tmp_path) == wanted
    with pytest.raises(InputError, match="holds another run"):
        counted("2x3", vertices="5..", out=tmp_path)


def test_the_sum_must_divide_for_each_number_of_vertices(monkeypatch):
    def one_moved(steps, summand, vertices, real=walks.summand_table):
        table = real(steps, summand, vertices)
        if summand.term == Term(EquivalenceType.TRANSLATION, 2, 2) and summand.pairs == 2:
            table[0, -2:] += (1, -1)
        return table

    monkeypatch.setattr(walks, "summand_table", one_moved)
    with pytest.raises(RunError, match="does not divide"):
        lacesat.count("2x2", vertices="2..", engine="transfer")


@pytest.mark.long
@in_process
def test_polynomials_far_past_a_machine_word_add_up():
    tall = by_vertices("40x2")
    assert sum(tall.values()) == counted("40x2").count and max(tall.values()) > 2**100


@pytest.mark.long
def test_small_words_and_many_summands_change_nothing(monkeypatch):
    wanted = counted("5x4").by_pairs, by_vertices("5x2")
    monkeypatch.setattr(vectors, "LIMB_BITS", 3)
    monkeypatch.setattr(vectors, "HALF_WORD_BITS", 6)
    monkeypatch.setattr(vectors, "WORD_BITS", 12)
    monkeypatch.setattr(type(TRANSFER), "is_quick", lambda *_: True)  # workers would not see these
    monkeypatch.setattr(plan, "_STARTS_PER_SUMMAND", 1)
    monkeypatch.setattr(walks, "MAX_LANES", 1)
    assert (counted("5x4").by_pairs, by_vertices("5x2")) == wanted


def counts_by_boundary(steps, term):
    blocks = Plan(Problem.of(f"1x{term.width}", steps=steps)).blocks
    every_pairs = sorted({pairs for other, pairs in blocks if other.width == term.width})
    return [walks.summand_counts(step_set(steps), Summand(term, k, 0, 1)) for k in every_pairs]


@pytest.mark.parametrize("steps", ["paper", LOPSIDED])
@pytest.mark.parametrize(
    "width, rows, shift", [(4, 1, 0), (4, 2, 2), (4, 3, 1), (3, 4, 0), (4, 5, 0), (2, 41, 1)]
)
def test_meeting_in_the_middle_equals_walking_from_end_to_end(
    monkeypatch, steps, width, rows, shift
):
    term = Term(EquivalenceType.TRANSLATION, width, rows, shift)
    monkeypatch.setattr(walks, "MIN_MEETING_ROWS", rows + 1)
    wanted = counts_by_boundary(steps, term)
    monkeypatch.setattr(walks, "MIN_MEETING_ROWS", rows)
    assert counts_by_boundary(steps, term) == wanted
    assert any(map(any, wanted))


@pytest.mark.parametrize(
    "steps, term",
    [
        ("paper", Term(EquivalenceType.TRANSLATION, 4, 3)),
        ("paper", Term(EquivalenceType.TRANSLATION, 4, 2, 2)),
        ("paper", Term(EquivalenceType.GLIDE, 4, 2)),
        ("paper", Term(EquivalenceType.MIRROR, 4, 2)),
        (LOPSIDED, Term(EquivalenceType.TRANSLATION, 5, 2)),
    ],
)
def test_aligning_the_open_sets_changes_no_count(monkeypatch, steps, term):
    wanted = counts_by_boundary(steps, term)
    monkeypatch.setattr(walks, "MIN_ALIGNED_AREA", 1)
    assert counts_by_boundary(steps, term) == wanted
    assert any(map(any, wanted))


def test_inner_products_of_full_words_are_exact():
    most = 2**63 - 1
    ranges = np.array([[-1, 1, 1]])  # one profile, with three offsets
    upper = vectors.CutCounts(ranges, [np.array([most, most, 5]), np.array([0, 1, most])], 1)
    lower = vectors.CutCounts(ranges, [np.array([2**32, most, most - 1])], 1)
    limb = 2**vectors.LIMB_BITS
    wanted = most * (most - 1) + (most + limb) * most + (5 + most * limb) * 2**32
    assert vectors.inner_products(upper, lower, np.zeros(1, np.int32), 1).tolist() == [[wanted]]
    assert vectors.inner_products(upper, lower, np.zeros(1, np.int32), 2).tolist() == [[wanted, 0]]


@pytest.mark.long
def test_counts_that_outgrow_half_words_and_words_equal_the_table():
    (row,) = (row for row in rows_of("transfer.csv") if row["period"] == "8x5")
    assert counted("8x5").count == int(row["count"])
    tall = counted("24x4")
    assert 0 <= tall.count * 384 - tall.before_symmetry < tall.count // 2**50


def test_the_split_into_summands_stays_as_run_folders_have_it():
    summands = Plan(Problem.of("8x8")).summands()
    assert len(summands) == 890
    assert Summand(Term(EquivalenceType.TRANSLATION, 8, 8), 9, 8, 9) in summands


@pytest.mark.long
def test_a_tall_count_is_exact_far_past_a_machine_word():
    """On one column of Motzkin steps, each row has a vertical and one of the diagonals."""

    @functools.cache
    def rows(left, drift):
        return int(drift == 0) if not left else sum(rows(left - 1, drift + dx) for dx in (1, -1))

    assert counted("64x1", steps="motzkin").before_symmetry == rows(64, 0)
    tall = counted("60x3")
    assert tall.count > 2**250
    assert 0 <= tall.count * 720 - tall.before_symmetry < tall.count // 2**100


def test_a_sum_that_does_not_divide_is_an_error(monkeypatch):
    real = walks.summand_counts
    monkeypatch.setattr(
        walks,
        "summand_counts",
        lambda s, p, v: [*real(s, p, v), p.term.kind == EquivalenceType.MIRROR == p.pairs],
    )
    with pytest.raises(RunError, match="does not divide"):
        counted("3x3")


def test_json(cli):
    result = json.loads(cli("count", "5x5", "--engine", "transfer", "--json").out)
    assert (result["digest"], result["before_symmetry"]) == (None, 56_131_298_682)
    assert list(result["by_pairs"].values()) == [
        19_093, 9_135_455, 176_433_204, 327_599_115, 47_947_368, 231_274, 65
    ]  # fmt: skip


@pytest.mark.parametrize(
    "words, message",
    [
        ("count 3x3 --engine transfer --holes 4 --symmetry p4", "cannot honour symmetry, holes"),
        ("count 3x3 --engine transfer --steps knight", "(-2, 1) is not one"),
        ("count 3x3 --engine transfer --limit 5", "takes no limit"),
        ("count 3x3 --engine transfer --solver glucose4", "takes no solver"),
        ("count 3x3 --engine transfer --part 1/2", "needs a folder"),
        ("count 16x16 --engine transfer", "GB of memory"),
        ("count 64x64 --engine transfer", "GB of memory"),
        ("count 2x40 --engine transfer --pairs 80", "at most 31 columns"),
        ("enumerate 3x3 --engine transfer", "`sample` for random ones"),
    ],
)
def test_refusals(cli, words, message):
    code, out, err = cli(*words.split())
    assert (code, out) == (2, "")
    assert message in err


@pytest.mark.long
def test_a_stopped_count_resumes_and_repairs(tmp_path, cli):
    def stop(progress):
        if progress.done == 20:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        counted("4x4", out=tmp_path, progress=stop)
    status = lacesat.status(tmp_path)
    assert (status.finished, status.complete) == (20, False) and status.seconds_left is not None
    kept = (tmp_path / "cubes" / "000003.json").read_text()
    (tmp_path / "cubes" / "000002.json").write_text("{")
    assert "only --engine transfer" in cli("enumerate", "4x4", "--out", tmp_path).err
    assert cli("count", "4x4", "--out", tmp_path).out == "134012\n"
    assert (tmp_path / "cubes" / "000003.json").read_text() == kept
    assert "grounds    134,012\n" in cli("status", tmp_path).out
    assert cli("audit", tmp_path, "--all").code == 0


def test_a_stored_version_2_run_resumes(stored):
    folder = stored("run-v2")
    assert not lacesat.status(folder).complete
    assert counted("2x2", out=folder).count == 12
    assert lacesat.audit(folder, sample="all").passed


@pytest.mark.long
def test_parts_print_no_count_until_they_are_merged(tmp_path, cli):
    parts = [tmp_path / name for name in "123"]
    for part in parts:
        words = "--engine", "transfer", "--primitive", "--part", f"{part.name}/3", "--out", part
        code, out, err = cli("count", "4x4", *words)
        assert (code, out) == (0, "") and "`merge`" in err
    assert "so far" in cli("status", parts[0]).out
    with pytest.raises(InputError, match="no count of grounds"):
        lacesat.count("4x4", engine="transfer", part="1/3", out=parts[0])
    assert lacesat.merge(parts, tmp_path / "all").count == counted("4x4", primitive=True).count


def test_an_audit_catches_a_wrong_summand_and_a_missing_one(tmp_path):
    counted("3x3", out=tmp_path)
    run = RunFolder(tmp_path)
    record = run.survey().records[0]
    run.save(replace(record, count=record.count + 36), None)
    assert str(run.record_path(0)) in lacesat.audit(tmp_path, sample="all").faults[0]
    with RunFolder.writing(tmp_path / "gap", replace(run.manifest, cubes=run.manifest.cubes[1:])):
        pass
    assert "do not cover" in lacesat.audit(tmp_path / "gap").faults[0]
    with pytest.raises(RunError, match="do not make up"):
        counted("3x3", out=tmp_path / "gap")
    assert Summand.of(run.manifest.cubes[0]).numbers() == run.manifest.cubes[0]


@pytest.mark.long
def test_listed_totals_are_held_against_the_transfer_count(tmp_path, cli, monkeypatch):
    lacesat.count("3x3", out=tmp_path)
    assert lacesat.audit(tmp_path, sample=0).transfer == 274
    assert "transfer 12: the same set" in cli("crosscheck", "2x2").out
    monkeypatch.setattr(Summands, "total", lambda *_: Total(5))
    assert "transfer matrix counts 5" in lacesat.audit(tmp_path, sample=0).faults[0]
    assert cli("crosscheck", "2x2")[:2] == (
        1,
        "sat 12, backtrack 12, transfer 5: the totals DIFFER\n",
    )


@pytest.mark.long
def test_rough_counts_are_close_in_the_exponent():
    for row in rows_of("transfer.csv"):
        if row["period"] in ("8x8", "2x8", "8x2", "5x5"):
            digits = rough.log10_grounds(Problem.of(row["period"]))
            assert abs(digits - len(row["count"]) + 0.5) < 1.3


@pytest.mark.parametrize("steps", [long("paper"), "(1,1) (-1,1) (0,2) (-1,0) (2,0)"])
def test_factored_matrices_give_the_same_counts(monkeypatch, steps):
    whole = [counted(period, steps=steps).by_pairs for period in ("3x2", "2x5", "4x4")]
    monkeypatch.setattr(transfer_operator, "MIN_FACTORED_WIDTH", 2)
    monkeypatch.setattr(
        transfer_operator, "_block_tables", transfer_operator._block_tables.__wrapped__
    )
    monkeypatch.setattr(type(TRANSFER), "is_quick", lambda *_: True)
    assert [counted(period, steps=steps).by_pairs for period in ("3x2", "2x5", "4x4")] == whole
