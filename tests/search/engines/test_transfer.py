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
from random_steps import random_steps

import lacesat
from lacesat import InputError, Period, RunError
from lacesat.model.equivalence import Equivalence, equivalences
from lacesat.model.ground import image, is_primitive
from lacesat.model.steps import PAPER, STEP_SETS, step_set
from lacesat.search.engines.partitions import Summands, Total
from lacesat.search.engines.transfer import cases, counts, plan, walks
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
            marks = pytest.mark.long if columns <= 6 else pytest.mark.slow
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


def assert_equals_the_list(period, steps, engine="sat"):
    found = list(lacesat.enumerate_grounds(period, steps=steps, engine=engine))
    assert counted(period, steps=steps).by_pairs == Counter(map(pairs, found))
    primitive = Counter(len(ground.vertices) for ground in found if is_primitive(ground))
    assert by_vertices(period, steps=steps, primitive=True) == primitive


@pytest.mark.parametrize("seed", [1, *map(long, [0, *range(2, 20)]), *map(slow, range(20, 60))])
@in_process
def test_random_steps_equal_sat(seed):
    chance = random.Random(seed)
    for periods in (["1x1", "2x1", "3x1", "4x1", "1x2", "1x3", "1x4"], ["2x2", "3x2", "2x3"]):
        assert_equals_the_list(chance.choice(periods), random_steps(seed))


@pytest.mark.parametrize(
    "period, steps",
    [
        *(long(period, name) for name in STEP_SETS for period in ("1x1", "4x1", "1x4", "2x2")),
        long("3x3", "short"),
        long("3x2", "knight"),
        long("2x4", "triangular"),
        slow("4x2", "(0,1) (1,0) (-1,0) (1,3) (-1,3) (1,2) (-1,2) (1,4) (-1,4)"),
        long("6x1", "(0,1) (1,0) (-1,1) (1,3) (-2,3) (-1,2) (1,4)"),
        slow("3x3", "knight"),
        slow("4x4", "triangular"),
    ],
)
@in_process
def test_named_and_long_steps_equal_sat(period, steps):
    assert_equals_the_list(period, steps)


@pytest.mark.parametrize(
    "period, steps, before_symmetry",
    [("3x3", "knight", 77_486), ("6x6", "triangular", 1_082_417_970)],
)
def test_counts_on_other_steps_equal_their_tables(period, steps, before_symmetry):
    (row,) = (row for row in rows_of(f"transfer-{steps}.csv") if row["period"] == period)
    found = counted(period, steps=steps)
    assert (found.count, found.before_symmetry) == (int(row["count"]), before_symmetry)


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
    [long("2x4", "paper"), slow("4x2", "paper"), long("2x2", "knight"), slow("4x4", "motzkin")],
)
def test_each_term_counts_the_fixed_grounds(kind, period, steps):
    problem, everywhere = Problem.of(period, steps=steps), positions(period, steps)
    chosen = [term for term in terms(problem.period, problem.steps) if term.kind == kind]
    assert chosen
    for term in chosen:
        summands = [summand for summand in Plan(problem).summands() if summand.term == term]
        assert sum(walks.summand_values(problem.steps, each, None)[0] for each in summands) == sum(
            all(image(ground, move) == ground for move in moves)
            for moves in fixing(term)
            for ground in everywhere
        )


@pytest.mark.parametrize("steps", ["paper", LOPSIDED])
def test_the_count_before_symmetry(steps):
    assert counted("2x4", steps=steps).before_symmetry == len(positions("2x4", steps))


def by_vertices(period, **options):
    return lacesat.count_by(period, "vertices", engine="transfer", **options)


@pytest.mark.parametrize("period", ["2x2", *map(long, ["2x4", "4x2", "6x1", "3x3"])])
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
    def one_moved(steps, summand, vertices, real=walks.summand_values):
        values = real(steps, summand, vertices)
        if summand.term == Term(EquivalenceType.TRANSLATION, 2, 2) and summand.pairs == 2:
            values[-2:] = values[-2] + 1, values[-1] - 1
        return values

    monkeypatch.setattr(walks, "summand_values", one_moved)
    with pytest.raises(RunError, match="does not divide"):
        lacesat.count("2x2", vertices="2..", engine="transfer")


@pytest.mark.long
@in_process
def test_polynomials_far_past_a_machine_word_add_up():
    tall = by_vertices("40x2")
    assert sum(tall.values()) == counted("40x2").count and max(tall.values()) > 2**100


@pytest.mark.parametrize("limits", [(5.0, 2.0**60), (5.0, 50.0)], ids=["64 bits", "planes"])
@in_process
def test_wide_words_little_room_and_many_stages_and_shares_change_nothing(monkeypatch, limits):
    wanted = counted("6x4").by_pairs, by_vertices("6x2", steps=LOPSIDED)
    monkeypatch.setattr(counts, "_LIMITS", limits)
    monkeypatch.setattr(walks, "_FIRST_CELLS", 8)
    monkeypatch.setattr(walks, "MIN_STAGE_NODES", 1)
    monkeypatch.setattr(walks, "MIN_STAGE_BATCHES", 1)
    monkeypatch.setattr(plan, "_SHARE_SIZE", 2000)
    assert (counted("6x4").by_pairs, by_vertices("6x2", steps=LOPSIDED)) == wanted


@pytest.mark.parametrize(
    "steps, term, pairs",
    [
        ("paper", Term(EquivalenceType.TRANSLATION, 4, 3, 1), 4),
        ("paper", Term(EquivalenceType.TRANSLATION, 6, 4, 3), 6),
        ("paper", Term(EquivalenceType.GLIDE, 5, 4), 6),
        ("knight", Term(EquivalenceType.GLIDE, 4, 3), 5),
        (LOPSIDED, Term(EquivalenceType.TRANSLATION, 6, 5, 2), 6),
        # Past 32 bits, past 64 and past 128 in each half.
        *(("paper", Term(EquivalenceType.TRANSLATION, 4, rows), 5) for rows in (15, 28, 61)),
    ],
)
def test_peeling_equals_walking_from_every_start(steps, term, pairs):
    wanted = 0
    for family in cases.families(step_set(steps), term, pairs):
        every = [True] * len(family.block.profiles)
        wanted += sum(walks.grounds_by_start(family, None, np.array(every)).values())[0]
    assert walks.summand_values(step_set(steps), Summand(term, pairs, 0, 1), None) == [wanted]
    assert wanted > 0


@pytest.mark.parametrize("rows", [16, 20, 36, long(41), long(64)])
def test_counts_past_each_size_of_word_equal_plain_integer_arithmetic(rows):
    term = Term(EquivalenceType.TRANSLATION, 3, rows)
    (family,) = cases.families(PAPER, term, 4)
    graph = family.graph
    walks_to = Counter({(0, 0): 1})
    for layers in [*graph.down[1:], graph.down[0]] * rows:
        edges = [[] for _ in layers.first]
        for source, *edge in zip(layers.sources(), layers.target.tolist(), layers.move.tolist()):
            edges[source].append(edge)
        before, walks_to = walks_to, Counter()
        for (node, offset), number in before.items():
            for target, move in edges[node]:
                walks_to[target, offset + move] += number
    found = walks.Walker(family, None).from_starts(graph, np.array([0]), [family.relabelling])
    assert found.tolist() == [[walks_to[0, 0]]]


@pytest.mark.parametrize("period", [long("7x7"), long("8x5"), slow("8x8")])
@in_process
def test_large_counts_equal_the_table(period):
    (row,) = (row for row in rows_of("transfer.csv") if row["period"] == period)
    assert counted(period).count == int(row["count"])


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
    def one_more(steps, summand, vertices, real=walks.summand_values):
        is_chosen = summand.term.kind == EquivalenceType.MIRROR and summand.pairs == 1
        return [*real(steps, summand, vertices), is_chosen]

    monkeypatch.setattr(walks, "summand_values", one_more)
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
        ("count 10x10 --engine transfer --steps knight", "GB of memory"),
        ("count 3x3 --engine transfer --limit 5", "takes no limit"),
        ("count 3x3 --engine transfer --solver glucose4", "takes no solver"),
        ("count 3x3 --engine transfer --part 1/2", "needs a folder"),
        ("count 16x16 --engine transfer", "GB of memory"),
        ("count 64x64 --engine transfer", "GB of memory"),
        ("count 2x40 --engine transfer --pairs 80", "at most 62 pairs"),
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


def test_a_finished_folder_of_version_2_opens_and_passes_an_audit(stored):
    folder = stored("6b5e989/transfer")
    assert lacesat.status(folder).count == len(grounds("2x2", "motzkin"))
    assert lacesat.audit(folder, sample="all").passed


@in_process
def test_parts_of_version_2_that_split_blocks_are_finished_and_merged(stored, tmp_path):
    parts = [stored(f"6b5e989/transfer-part-{number}") for number in (1, 2)]
    kept = {path: path.read_bytes() for path in parts[1].glob("cubes/*")}
    counted("3x8", pairs=7, part="2/2", out=parts[1])
    assert all(path.read_bytes() == content for path, content in kept.items())
    assert lacesat.merge(parts, tmp_path / "all").count == 10_253_223
    assert lacesat.audit(tmp_path / "all", sample="all").passed


def test_version_2_may_leave_out_only_blocks_that_have_no_walk(stored, tmp_path):
    manifest = RunFolder(stored("run-v2")).manifest
    with RunFolder.writing(tmp_path / "gap", replace(manifest, cubes=manifest.cubes[1:])):
        pass
    with pytest.raises(RunError, match="do not make up"):
        counted("2x2", out=tmp_path / "gap")


@pytest.mark.long
@in_process
def test_the_shares_stay_as_folders_of_version_4_have_them(stored):
    """If this fails, the order of the batches has changed, and stored shares no longer add up."""
    folder = stored("run-v4")
    assert counted("6x7", pairs=8, out=folder).count == counted("6x7", pairs=8).count
    assert lacesat.audit(folder, sample="all").passed


def test_a_negative_share_is_stored(tmp_path):
    counted("1x1", out=tmp_path)
    run = RunFolder(tmp_path)
    run.save(replace(run.survey().records[0], count=-3), None)
    assert run.survey().records[0].count == -3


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
