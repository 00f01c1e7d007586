"""Listing lace graphs, reading them, and `like`."""

import csv
import io
import json
import random
from collections import Counter, defaultdict
from functools import cache
from itertools import permutations
from math import comb

import pytest
from conftest import ROOT, grounds, in_process, long, run, slow

import lacesat
from lacesat import Graph
from lacesat.model.steps import step_set
from lacesat.search.experiments.paper import PUBLISHED_GROUNDS
from lacesat.search.graphs import listing
from lacesat.search.graphs.listing import Listing
from lacesat.search.graphs.reach import is_out_of_reach
from lacesat.search.graphs.rooted import rooted_graphs
from lacesat.structure.embedding import links_of
from lacesat.structure.family import smallest

GRAPHS = [1, 1, 3, 8, 23, 58, 143, 379, 940, 2629, 6935, 19678]
ORIENTED = [1, 1, 5, 14, 46, 121, 370, 1029, 3000, 8558, 24854, 71607]
ROOTED = [1, 5, 19, 69, 236, 791, 2598, 8429, 27073, 86300, 273406, 861843]
SPIDER = "links1:3,4,8,6,7,11,9,10,1,12,13,0,5,2"


@cache
def graphs(stitches):
    return tuple(lacesat.graphs(stitches))


def totals(stitches):
    found = list(Listing.of(stitches, None, None, False).run(1, None))
    return [sum(item[i] for item in found) for i in range(3)]


def sigma(n):
    return sum(d for d in range(1, n + 1) if n % d == 0)


def renumbered(links, order):
    new = [0] * len(links)
    for side, end in enumerate(links):
        new[2 * order[side // 2] + side % 2] = 2 * order[end // 2] + end % 2
    return tuple(new)


def test_the_counts_and_both_closed_forms():
    assert [totals(v) for v in range(1, 13)] == [list(row) for row in zip(GRAPHS, ORIENTED, ROOTED)]
    power = Counter({0: 1})
    for v, rooted in enumerate(ROOTED, 1):
        power = Counter({m: power[m - 1] + power[m] + power[m + 1] for m in range(-v, v + 1)})
        assert rooted == sum(sigma(m) * power[m] for m in range(1, v + 1))
        covers = (sigma(v // d) * d * ORIENTED[d - 1] for d in range(1, v + 1) if v % d == 0)
        assert rooted == sum(covers)
        for k in range(1, v + 1):  # the step of the proof that allows holes of two sides
            with_runs = sum(comb(v, j) * rooted_graphs(j, k) for j in range(1, v + 1))
            assert with_runs == sum(d * comb(2 * v, v + d * k) for d in range(1, v + 1))


def numbered_as_reached(size, links=(), reached=1):
    """Every connected permutation of the sides, once for each root."""
    if len(links) == 2 * size:
        yield links
    elif len(links) < 2 * reached:
        for side in set(range(2 * min(reached + 1, size))) - set(links):
            yield from numbered_as_reached(size, (*links, side), max(reached, side // 2 + 1))


def is_lace(links):
    """By its faces: as many as on a torus, none of two sides, and none that is a directed cycle."""
    across = {("out", side): ("in", end) for side, end in enumerate(links)}
    across |= {b: a for a, b in across.items()}
    turn = {}
    for v in range(0, len(links), 2):
        ring = [("in", v), ("in", v + 1), ("out", v + 1), ("out", v)]
        turn |= dict(zip(ring, ring[1:] + ring[:1]))
    faces = []
    while across:
        dart, face = next(iter(across)), []
        while dart in across:
            face.append(dart[0])
            dart = turn[across.pop(dart)]
        faces.append(face)
    return 2 * len(faces) == len(links) and all(f[2:] and len(set(f)) == 2 for f in faces)


@pytest.mark.parametrize("size", [1, 2, 3, long(4), slow(5), slow(6)])
def test_a_brute_force_over_permutations_finds_the_same_set(size):
    orders, classes = list(permutations(range(size))), {}
    for links in numbered_as_reached(size):
        if size < 5:
            assert lacesat.verify(Graph(links)).valid == is_lace(links), links
        if links in classes or not is_lace(links):
            continue
        back = tuple(links.index(side) for side in range(2 * size))
        views = [
            links,
            back,
            *(tuple(v[s ^ 1] ^ 1 for s in range(2 * size)) for v in (links, back)),
        ]
        images = {renumbered(view, order) for view in views for order in orders}
        is_smallest = sum(renumbered(links, order) == links for order in orders) == 1
        classes |= dict.fromkeys(images, links if is_smallest else None)
    listed = [classes[graph.links] for graph in graphs(size)]
    assert sorted(listed) == sorted(set(classes.values()) - {None})


@pytest.mark.parametrize("points", [4, long(9), slow(16)])
def test_the_papers_families_are_listed(points):
    lines = {str(graph) for size in range(1, 11) for graph in graphs(size)}
    periods = [period for period in PUBLISHED_GROUNDS if period.area <= points]
    engine = "rows" if points > 9 else "sat"
    found = (g for period in periods for g in lacesat.enumerate_grounds(period, engine=engine))
    small = {tuple(code) for g in found if len(code := smallest(links_of(g))) <= 20}
    reached = {lacesat.convert(Graph(code), "links") for code in small}
    assert reached <= lines
    assert points < 16 or sum(line.count(",") < 16 for line in reached) == 148


@pytest.mark.long
def test_a_line_is_what_convert_gives_in_any_numbering():
    chance = random.Random(1)
    for graph in [*graphs(6), *chance.sample(graphs(10), 60)]:
        other = Graph(renumbered(graph.links, chance.sample(range(len(graph)), len(graph))))
        assert lacesat.convert(other, "links") == str(graph)
        assert lacesat.describe(other).family == lacesat.describe(graph).family
    assert len({lacesat.describe(graph).family for graph in graphs(8)}) == 379


def test_pairs_holes_and_limit(cli):
    facts = [lacesat.describe(graph) for graph in graphs(7)]
    for words, wanted in (
        ("--pairs 2", [f for f in facts if f.pairs == 2]),
        ("--pairs 2..", [f for f in facts if f.pairs >= 2]),
        ("--pairs 9", []),
        ("--holes 3,4,6", [f for f in facts if set(f.holes) <= {3, 4, 6}]),
        ("--limit 5", facts[:5]),
        ("--limit 0", []),
    ):
        assert cli("graphs", 7, *words.split()).out.split() == [f.ground for f in wanted]
        assert cli("graphs", 7, "--count", *words.split()).out == f"{len(wanted)}\n"
    assert len(cli("graphs", 30, "--limit", 2).out.split()) == 2
    for words, cause in (("0", "at least 1"), ("31", "limit of 30"), ("5 --holes 2", "at least 3")):
        code, _, err = cli("graphs", *words.split())
        assert code == 2 and cause in err


@pytest.mark.long
def test_workers_keep_the_order(monkeypatch):
    monkeypatch.setattr(listing, "_MIN_SECONDS_FOR_WORKERS", 0)
    alone, shared, seen = io.StringIO(), io.StringIO(), []
    assert lacesat.write_graphs(14, alone, jobs=1) == len(set(alone.getvalue().split()))
    lacesat.write_graphs(14, shared, jobs=2, progress=seen.append)
    assert alone.getvalue() == shared.getvalue() and seen[-1].done == seen[-1].total


def test_a_search_that_misses_some_gives_no_count(monkeypatch):
    tasks = Listing.tasks
    monkeypatch.setattr(Listing, "tasks", lambda self: list(tasks(self))[:-1])
    with pytest.raises(lacesat.RunError, match="rooted graphs"):
        lacesat.count_graphs(6)


def test_a_hopeless_job_is_warned_of(caplog):
    next(lacesat.graphs(14))
    assert not caplog.text
    next(lacesat.graphs(28, jobs=1))
    assert "core-days" in caplog.text


@pytest.mark.long
def test_the_results_hold():
    rows = list(csv.DictReader((ROOT / "results" / "graphs.csv").open()))
    counts = Counter()
    for row in rows:
        counts[int(row["stitches"])] += int(row["count"])
    assert list(counts) == list(range(1, 19)) and list(counts.values())[:12] == GRAPHS
    rows = list(csv.DictReader((ROOT / "results" / "graph-periods.csv").open()))
    assert [row["graph"] for row in rows] == [str(g) for n in range(1, 8) for g in graphs(n)]
    for row in (row for row in rows if row["ground"]):
        assert lacesat.convert(row["ground"], "links") == row["graph"]
        assert lacesat.describe(row["ground"]).period == row["period"]
        assert row["on_no_period"] == "False"


@pytest.mark.parametrize(
    ("links", "fault"),
    [
        ("1,1", "not 2-regular: 2 pairs arrive at side 1, and none at side 0"),
        ("2,1", "not 2-regular: there is no side 2"),
        ("1,0,3,2", "not connected: no path joins the stitches 1 and 2"),
        ("0,1", "not monotonic: the pair on the left of stitch 1 circles a hole"),
        ("2,3,1,0", "not reduced: the stitches 1 and 2 follow each other"),
        ("1,2,3,4,0,5", "not monotonic"),
        ("1,2,0,4,5,3", "not non-crossing: the two pairs that leave stitch 1"),
    ],
)
def test_links_that_are_no_lace_get_the_reason(cli, links, fault, tmp_path):
    code, out, _ = cli("verify", f"links1:{links}")
    assert code == 1 and fault in out
    for words in (["strip"], ["draw", "-o", tmp_path / "a.svg"], ["convert", "--to", "links"]):
        code, _, err = cli(*words, f"links1:{links}")
        assert code == 2 and fault in err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("verify links2:1,0", "graphs that begin links1:"),
        ("verify links1:1,0,2", "two links for each stitch"),
        ("verify links1:1,x", "'x' is no link"),
        ("verify links1:", "is no link"),
        ("verify links1:" + "1," * 9000, "limit of 4,096 stitches"),
        ("strip spider --stitch 8=CT", "no stitch 8; they are 1 to 7"),
        ("strip spider --stitch a1=CT", "those of a graph are 1 to 7"),
        ("convert spider --to tile", "`find --like` looks for a tile"),
        ("count 3x3 --like 5-,--", "the ground '5-,--' is not"),
        ("find", "give a period"),
        ("find 3x3 --like cloth --up-to 4", "not both"),
        ("find --like cloth --up-to 33", "up to 32 a side"),
    ],
    ids=lambda text: text[:30],
)
def test_bad_input(cli, words, cause):
    code, _, err = cli(*words.split())
    assert code == 2 and cause in err


@pytest.mark.parametrize(
    "text",
    [
        "links1:1,3,0,2\nlinks1:1,0\n",
        "My graphs\n\nLINKS1: 1, 3, 0, 2  # cloth\r\n“links1:[1, 0]”\n",
        'name,graph\ncloth,"links1:1,3,0,2"\ntorchon,"links1:1,0"\n',
        '"links1:1,3,0,2",cloth\n"links1:1,0",torchon\n',
        "links1:1,3,0,2\tvalid\nlinks1:1,0\tvalid\n",
        "links1:1,3,0,2;;\nlinks1:1,0;;\n",
        "graph;note\nlinks1:1,3,0,2;cloth\nlinks1:1,0;torchon\n",
        '["links1:1,3,0,2", {"ground": "links1:1,0"}]',
    ],
)
def test_graphs_as_people_save_them(text):
    assert [graph.links for graph in lacesat.read(text)] == [(1, 3, 0, 2), (1, 0)]


def test_describe_leaves_out_the_lattice_and_is_read_back(cli, tmp_path):
    facts = json.loads(cli("describe", "spider", "--json").out)
    assert facts.pop("family") == lacesat.describe("344,-27,C89,461,543").family
    assert facts == {
        "ground": SPIDER, "vertices": 7, "pairs": 2, "holes": [3, 3, 4, 4, 4, 4, 6],
        "primitive": True, "symmetry": "cmm", "orbifold": "2*22",
    }  # fmt: skip
    text = cli("describe", "spider", "links1:3,2,1,0").out
    assert "period" not in text and "primitive  no" in text
    lacesat.gallery(text, tmp_path / "page.html")
    assert list(map(str, lacesat.read(tmp_path / "page.html"))) == [SPIDER, "links1:3,2,1,0"]


@pytest.mark.parametrize(
    ("period", "every"), [("2x2", 1), long("2x3", 2), long("3x3", 40), slow("3x3", 1)]
)
def test_like_gives_exactly_a_family(period, every):
    families = defaultdict(set)
    for ground in grounds(period):
        families[lacesat.describe(ground).family].add(ground)
    for members in list(families.values())[::every]:
        like = lacesat.convert(min(members, key=str), "links")
        assert set(lacesat.enumerate_grounds(period, like=like)) == members


@pytest.mark.long
def test_like_elsewhere(cli, tmp_path):
    assert lacesat.count("3x3", like="spider") == lacesat.count("2x2", like="rose") == 0
    for steps in ("paper", "(-1,1) (0,1) (1,1) (1,0) (2,1)"):
        counts = {
            lacesat.count("2x3", like="torchon", steps=steps, engine=e) for e in ("sat", "cpsat")
        }
        assert len(counts) == 1 and counts.pop() > 0
    (tmp_path / "f.cnf").write_text(cli("cnf", "2x2", "--like", "cloth").out)
    assert "links1:1,3,0,2" in (tmp_path / "f.cnf").read_text()
    assert cli("count", "2x2", "--like", "cloth", "--out", tmp_path / "run").code == 0
    assert cli("count", "2x2", "--like", "torchon", "--out", tmp_path / "run").code == 2


@pytest.mark.long
@in_process
def test_find_takes_the_smallest_period():
    found = run("find", "--like", "spider")
    assert lacesat.describe(found.stdout).period == "5x3" and "is 5x3" in found.stderr
    none = run("find", "--like", "links1:1,3,7,5,6,2,0,4", "--up-to", 4)
    assert (none.returncode, none.stdout) == (1, "") and "none up to 4x4" in none.stderr
    assert next(lacesat.find(like="kat", lattice="triangular")).lattice == "triangular"
    for like in graphs(3):  # fixing a stitch at the origin loses no ground
        assert set(lacesat.find("3x3", like=like, limit=99)) == set(
            lacesat.enumerate_grounds("3x3", like=like)
        )


@pytest.mark.parametrize(
    ("period", "steps"),
    [long("2x3", "paper"), ("2x2", "(-2,0) (1,0) (0,1) (1,1) (-1,2)"), slow("3x3", "paper")],
)
def test_no_graph_that_has_a_drawing_is_out_of_reach(period, steps):
    families = {lacesat.convert(ground, "links") for ground in grounds(period, steps)}
    assert families and not any(
        is_out_of_reach(list(Graph.parse(family).links), step_set(steps)) for family in families
    )


@in_process
def test_a_graph_that_is_out_of_reach_needs_no_search(cli):
    code, out, err = cli("find", "--like", "links1:1,3,5,7,0,6,4,2", "--up-to", 32)
    assert (code, out) == (1, "") and "nor of any size" in err
    assert not list(lacesat.find("4x4", like="links1:1,3,5,7,0,6,4,2"))
