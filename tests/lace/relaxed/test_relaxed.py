"""Drawing and working graphs."""

import cmath
import json
import random
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pytest
from conftest import ROOT, grounds, long
from scipy.optimize import linprog

import lacesat
from lacesat import Graph
from lacesat.lace.relaxed.checks import crossing_hole, least_gap, upward_arcs
from lacesat.lace.relaxed.easing import PIN_GAP
from lacesat.lace.relaxed.relaxing import arc_matrix
from lacesat.lace.strips.graph_strips import even_layout, graph_of, pricked_layout
from lacesat.model.faces import hole_boundaries
from lacesat.structure.groups import point_group_order
from lacesat.structure.stitch_layout import cross

SMALL = list(lacesat.read(ROOT / "results" / "graph-periods.csv", column="graph"))


def arcs_cross(layout):
    """By brute force, on a patch."""
    reach = 2 * max(map(abs, layout.arcs)) + sum(map(abs, layout.cell))
    arcs = [
        (place, layout.arcs[2 * stitch + side])
        for stitch, place in layout.within(0j, reach * (1 + 1j))
        for side in (0, 1)
    ]
    return any(
        cross(u, b - a) * cross(u, b + v - a) < -1e-9 > cross(v, a - b) * cross(v, a + u - b)
        for (a, u), (b, v) in combinations(arcs, 2)
    )


def test_each_stitch_is_amid_its_neighbours_and_no_arcs_cross():
    for graph in SMALL[::4]:
        layout = even_layout(graph)
        for stitch in range(len(graph)):
            arriving = [arc for arc, end in zip(layout.arcs, graph.links) if end // 2 == stitch]
            assert sum(arriving) == pytest.approx(sum(layout.arcs[2 * stitch :][:2]))
        assert sum(layout.arcs).real == pytest.approx(0) and sum(layout.arcs).imag > 0
        assert sum(arc * arc for arc in layout.arcs) == pytest.approx(0, abs=1e-9)
        assert crossing_hole(layout) is None


def test_the_check_for_crossings_is_not_fooled():
    chance, verdicts = random.Random(3), []
    for graph in SMALL[2:26]:
        layout = even_layout(graph)
        moved = [p + cmath.rect(1.8 * chance.random(), 7 * chance.random()) for p in layout.places]
        shaken = replace(layout, places=moved)
        verdicts.append(crossing_hole(shaken) is not None)
        assert verdicts[-1] == arcs_cross(shaken)
    assert 4 < sum(verdicts) < 20
    cloth = even_layout(Graph((1, 3, 0, 2)))
    assert crossing_hole(replace(cloth, places=[0j, 0j])) is not None
    assert (least_gap(cloth), upward_arcs(cloth)) == (pytest.approx(2**0.5), 0)
    assert upward_arcs(replace(cloth, across=cloth.across + 0.1j)) == 1


def can_descend(layout):
    """Whether any heights leave no arc rising and no hole flat."""
    arcs = arc_matrix(layout.links, layout.shifts).toarray()
    holes = [
        sum(arcs[e.side] for e in hole if e.sign > 0) for hole in hole_boundaries(layout.links)
    ]
    least = [0] * len(arcs) + [1] * len(holes)
    rows = -np.vstack([arcs, holes])
    return linprog(np.zeros(rows.shape[1]), rows, -np.array(least), bounds=(None, None)).success


@pytest.mark.parametrize("chosen", [slice(8), long(slice(8, None, 5))])
def test_a_pricking_rises_only_where_it_must_and_no_pins_crowd(chosen, caplog):
    for graph in SMALL[chosen]:
        caplog.clear()
        layout = pricked_layout(graph)
        assert least_gap(layout) > PIN_GAP - 1e-6 and crossing_hole(layout) is None
        assert can_descend(layout) == (upward_arcs(layout) == 0) == ("upwards" not in caplog.text)


def turns_and_flips(layout):
    """The linear maps of the drawing's symmetries, by trying each arc as the image of one."""

    def key(point):
        return round(point.real + 1e-7, 4), round(point.imag + 1e-7, 4)

    reach = sum(map(abs, layout.cell)) * (1 + 1j)

    def lines(times):
        patch = layout.within(-times * reach, 2 * times * reach)
        return [(p, p + layout.arcs[2 * s + i]) for s, p in patch for i in (0, 1)]

    near, found = lines(0.7), set()
    a, b = min(near, key=lambda line: abs(line[0]))  # a central arc keeps all images within `far`
    far = {frozenset(map(key, line)) for line in lines(3)}
    for c, d in near + [line[::-1] for line in near]:
        for flip in (lambda z: z, np.conj) if abs(abs(d - c) - abs(b - a)) < 1e-6 else ():
            turn = (d - c) / flip(b - a)
            if all(frozenset(key(c + turn * flip(z - a)) for z in line) in far for line in near):
                found.add((key(turn), flip is np.conj))
    return found


@pytest.mark.parametrize("chosen", [slice(3), long(slice(3, 14))])
def test_the_symmetry_is_that_of_the_drawing(chosen):
    for graph in SMALL[chosen]:
        group = lacesat.describe(graph).symmetry
        assert len(turns_and_flips(even_layout(graph))) == point_group_order(group), graph


def test_all_17_groups_are_named():
    """Three of the examples gain mirrors by relaxing, so three other grounds stand in for them."""
    examples = list(lacesat.read(ROOT / "results" / "examples.csv", column="ground"))
    pairs = {
        (lacesat.describe(p).symmetry, lacesat.describe(graph_of(p)).symmetry) for p in examples
    }
    gains = {(own, even) for own, even in pairs if own != even}
    assert len(pairs) == 17 and gains == {("p4", "p4g"), ("p3", "p31m"), ("p6", "p6m")}
    turning = lacesat.read(ROOT / "tests" / "inputs" / "turning-graphs.txt")
    assert [lacesat.describe(graph).symmetry for graph in turning] == ["p4", "p3", "p6"]


def test_a_relaxed_ground_has_at_least_its_own_symmetry():
    orders = [
        [
            point_group_order(lacesat.describe(g).symmetry)
            for g in (ground, lacesat.convert(ground, "links"))
        ]
        for ground in grounds("3x3")[::3]
    ]
    assert all(even % own == 0 for own, even in orders) and [1, 8] in orders


def test_a_strip_follows_the_links():
    for graph in [*SMALL[:5], lacesat.read_one("spider")]:
        strip = lacesat.strip(graph, width=7, length=6)
        assert_workable_graph(graph, strip)
        assert min(abs(a.position - b.position) for a, b in combinations(strip.sites, 2)) > 0.999


def assert_workable_graph(graph, strip):
    for pair, route in enumerate(strip.routes):
        is_right = [strip.sites[i].pin > 0 or strip.work[i].pairs[1:] == (pair,) for i in route]
        sides = [2 * strip.sites[i].number - 2 + right for i, right in zip(route, is_right)]
        assert all(graph.links[a] == b for a, b in pairwise(sides))


def test_a_spider_is_a_tight_body_on_long_legs(cli):
    spider = lacesat.read_one("spider")
    lengths = sorted(map(abs, even_layout(spider).arcs))
    assert lengths[10] > 3 * lengths[9] and spider.words.count("CTCpCTC") == 1
    work = json.loads(cli("strip", "spider", "--stitch", "1=CTpC", "--json").out)["work"]
    assert {w["stitch"] for w in work if w["number"] == 1 and w["pairs"][1:]} == {"CTpC"}
    assert all(type(n) is int for w in work for n in w["point"])


def test_relaxed_torchon_is_torchon():
    plain, relaxed = (lacesat.strip(["torchon"], width=6, length=6, relax=r) for r in (False, True))
    assert relaxed.pairs == plain.pairs and len(relaxed.work) == len(plain.work)
    for route in relaxed.routes:
        steps = (relaxed.sites[b].position - relaxed.sites[a].position for a, b in pairwise(route))
        assert all((abs(s.real), s.imag) == pytest.approx((1, 1)) for s in steps)


@pytest.mark.parametrize("kind", ["pair", "thread", "pricking"])
def test_every_kind_is_drawn(kind, tmp_path):
    for name, source, relax in (("a", "spider", False), ("b", "bias", True), ("c", "bias", False)):
        lacesat.draw(source, tmp_path / f"{name}.svg", kind=kind, relax=relax, width=6, length=5)
    a, b, c = ((tmp_path / f"{name}.svg").read_text() for name in "abc")
    assert b != c and (">7</text>" in a if kind == "pair" else 'id="pins"' in a)
