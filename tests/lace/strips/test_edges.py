"""Straight edges, and those of a link."""

from itertools import pairwise

import pytest
from conftest import SAMPLES, grounds, long, needs_samples, slow
from hypothesis import given, settings, strategies as st
from lace_checks import assert_workable

import lacesat
from lacesat import Ground, InputError

LINK = "?tile=5-,-5&patchWidth=7&shiftColsSE=2&shiftRowsSE=0&tileStitch=ct"


def assert_straight(strip):
    """The outer columns are covered by vertical arcs, and the outer pairs run down them."""
    assert_workable(strip)
    assert all(len(work.pairs) == 2 for work in strip.work)
    for route in (strip.routes[0], strip.routes[-1]):
        places = [strip.sites[i].position for i in route]
        assert all(a.real == b.real and a.imag < b.imag for a, b in pairwise(places))


@settings(max_examples=25)
@given(
    st.sampled_from(["1x4", "2x3", "3x3", "4x2"]).flatmap(lambda p: st.sampled_from(grounds(p))),
    st.integers(1, 9),
    st.integers(0, 2),
)
def test_a_straight_edge_keeps_the_ground_and_its_threads(ground, width, passives):
    strip = lacesat.strip(ground, edge="straight", width=width, length=7, passives=passives)
    assert_straight(strip)
    band = strip.band
    inner, whole = band.inner.ground, band.pattern.ground
    assert inner.canonical() == ground and band.width == width
    for x, y in ((x, y) for x in range(width) for y in range(whole.period.rows)):
        ours = {arc.step for arc in whole.arcs if arc.start == (x + band.left, y)}
        assert ours == {arc.step for arc in inner.arcs if arc.start == inner.period.wrap(x, y)}
    assert (
        lacesat.strip(ground, edge="straight", width=width, passives=passives).pairs == strip.pairs
    )


def test_torchon_needs_one_column_and_each_passive_one_pair():
    strips = [
        lacesat.strip(source="torchon", edge="straight", width=7, passives=n) for n in (0, 1, 2)
    ]
    assert (strips[0].band.left, strips[0].band.right, strips[0].pairs) == (1, 1, 10)
    assert [strip.pairs for strip in strips[1:]] == [12, 14]


@pytest.mark.long
def test_grounds_with_other_steps():
    upwards = "arcs1:2x2:0,0,-1,-1/0,0,1,-1/1,1,-1,-1/1,1,1,-1"
    sheared = Ground.from_arcs("2x2", [(0, 0, 1, 3), (0, 0, -1, -1), (1, 1, 1, 3), (1, 1, -1, -1)])
    for ground in (*grounds("2x2", "knight"), upwards, sheared, "5---,-W-Y,--5-,-Y-W"):
        assert_straight(lacesat.strip(ground, edge="straight", width=6, length=6))


@needs_samples
@pytest.mark.parametrize("part", [long(0), *map(slow, range(1, 6))])
def test_every_sample_gets_edges_of_at_most_three_columns(part):
    paths = sorted(SAMPLES.glob("templates/**/*.txt"))
    assert paths
    for path in paths[part::6]:
        strip = lacesat.strip(path, edge="straight", length=4)
        assert_straight(strip)
        assert max(strip.band.left, strip.band.right) <= 3, path


@pytest.mark.parametrize("ground", ["torchon", "rose", "cloth", long("bias")])
@pytest.mark.parametrize("width, passives", [(2, 0), (9, 1)])
def test_a_strip_becomes_a_link_and_comes_back(cli, ground, width, passives):
    options = ["--edge", "straight", "--width", width, "--passives", passives, "--stitch", "a1=CT"]
    link = cli("convert", ground, "--to", "groundforge", *options).out
    assert "&footside=" in link and "&headside=" in link
    ours = lacesat.strip(ground, edge="straight", width=width, passives=passives, stitch="a1=CT")
    if width > 2:
        back = lacesat.strip(link, edge="link", length=ours.work[-1].point[1] + 1)
        assert_straight(back)
        if passives:  # the link has them on the lattice
            assert {"CTCL", "CTCR", "CTCTLp", "CTCTRp"} < {work.stitch for work in back.work}
        else:
            assert back.work == ours.work


def test_a_links_own_sides(cli, tmp_path):
    link = f"{LINK}&footside=-,B&headside=-,C&a2=ctcl"
    strip = lacesat.strip(link, edge="link", length=4)
    assert_straight(strip)
    assert {work.stitch for work in strip.work} == {"CT", "CTCL", "CTCTT"}
    assert cli("draw", link, "--edge", "link", "-o", tmp_path / "a.svg") == (0, "", "")
    with pytest.raises(InputError, match=r"do not fit.*its own width is 7"):
        lacesat.strip(link, edge="link", width=8)
    code, _, err = cli("strip", f"{LINK}&footside=-,B", "--edge", "link")
    assert code == 0 and "no headside" in err
