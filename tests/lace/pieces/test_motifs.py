"""Footsides and motifs, against a lacemaker's descriptions.

Each test names its page of Jo Edkins's lace school, under https://www.theedkins.co.uk/jo/lace/.
A step is written as the pairs, from 1, then the stitch, then > or < for a pin beside them.
"""

import json
from itertools import combinations, pairwise

import pytest
from conftest import composed, in_process, long, worked
from lace_checks import assert_workable

import lacesat
from lacesat import InputError
from lacesat.structure.stitch_layout import cross


def steps(strip, part, first=None):
    """Those of one footside or motif, with its pairs counted from its own first."""
    found = [(w, s) for w, s in zip(strip.work, strip.sites) if s.part == part]
    first = min(w.pairs[0] for w, _ in found) if first is None else first
    return [
        f"{'+'.join(str(p - first + 1) for p in w.pairs)} {w.stitch}{['', ' >', ' <'][s.pin]}"
        for w, s in found
    ]


def pins(strip, part, centre=0):
    works = zip(strip.work, strip.sites)
    return [s.position - centre for w, s in works if s.part == part and "p" in w.stitch]


def edged(edge, passives, **options):
    options = {"width": 3, "length": 6} | options
    return lacesat.strip(["torchon"], edge=edge, passives=passives, **options)


@pytest.mark.parametrize(
    ("page", "edge", "passives", "at_each_pin"),
    [
        # The worker and the edge pair change places; the new edge pair has one more twist.
        ("fonone.htm", "straight", 0, "1+2 CTCTLp >"),
        # Through the passives in cloth stitch, and twisted once it is through.
        ("focloth.htm", "straight", 2, "3+4 CTC, 2+3 CTCL, 1+2 CTCTLp >, 2+3 CTC, 3+4 CTCR"),
        ("fotwist.htm", "twisted", 1, "2+3 CTCT, 1+2 CTCTLp >, 2+3 CTCT"),
        # No edge pair: the worker is twisted, goes round the pin and comes back.
        ("fowinkiec.htm", "winkie", 2, "2+3 CTC, 1+2 CTC, 1 TTp >, 1+2 CTC, 2+3 CTCR"),
        ("fowinkiet.htm", "twisted winkie", 1, "1+2 CTCT, 1 TTp >, 1+2 CTCT"),
    ],
)
def test_a_footside(page, edge, passives, at_each_pin):
    strip = edged(edge, passives)
    assert_workable(strip)
    assert steps(strip, "left footside") == at_each_pin.split(", ") * 3, page
    left, right = (
        [(w.stitch, s.pin) for w, s in zip(strip.work, strip.sites) if s.part == f"{side} footside"]
        for side in ("left", "right")
    )
    assert right == [(word.translate(str.maketrans("LR", "RL")), -pin) for word, pin in left]
    crossings = [s.position.real for s in strip.sites if s.part == "left footside" and not s.pin]
    assert len(set(crossings)) == passives  # they hang straight
    edge_pins = pins(strip, "left footside")
    assert [b - a for a, b in pairwise(edge_pins)] == [2j, 2j]
    assert all(edge_pins[0].real < x < 1 for x in crossings)
    assert (edge_pins[0].real == 0) == (passives < 2)  # they move out to make room


def test_the_strip_of_six_pairs(cli):
    """pat3.htm: two twisted footsides with a passive each, and one column of ground."""
    out = cli("strip", "torchon", "--edge", "twisted", "--width", 1, "--json").out
    assert (
        json.loads(out)["pairs"] == worked({"width": 3, "length": 8, "edge": "twisted"}).pairs == 6
    )
    for work in json.loads(out)["work"]:
        assert [type(n) for n in work["point"]] == [int, int] and len(work["position"]) == 2
    assert {work.get("pin") for work in json.loads(out)["work"]} == {None, "left", "right"}


def test_each_side_is_chosen_by_itself(cli):
    strip = edged("twisted,winkie", "1,2")
    assert steps(strip, "left footside") == steps(edged("twisted", 1), "left footside")
    assert steps(strip, "right footside") == steps(edged("winkie", 2), "right footside")
    assert strip.pairs == edged("straight", 0).pairs + 1 + 2 - 1
    for words, cause in (
        ("--edge twisted,winkie,plain", "the left side's and the right side's"),
        ("--edge twsited", "did you mean 'twisted'"),
        ("--edge winkie --passives 9", "limit of 8"),
        ("--edge straight,plain --passives 1", "need a straight edge"),
    ):
        code, _, err = cli("strip", "torchon", *words.split())
        assert code == 2 and cause in err


def with_motif(**keys):
    region = {"name": "it", "centre": [7, 7]} | keys
    strip = worked({"width": 15, "length": 15, "region": [region]})
    assert_workable(strip)
    assert_plane(strip)
    return strip


def assert_plane(strip):
    """No two pairs cross between stitches."""
    lines = {
        (strip.sites[a].position, strip.sites[b].position)
        for route in strip.routes
        for a, b in pairwise(route)
        if strip.sites[a].part or strip.sites[b].part
    }
    for (a, b), (c, d) in combinations(lines, 2):
        straddles = cross(b - a, c - a) * cross(b - a, d - a) < -1e-12
        assert not (straddles and cross(d - c, a - c) * cross(d - c, b - c) < -1e-12), (a, b, c, d)


def test_the_spider_with_8_legs():
    """sp8.htm: twist the legs, each left pair through both right ones, pin, and the same again."""
    strip = with_motif(motif="spider")
    assert steps(strip, "it") == [
        "2+3 TTTCTC", "3+4 RRRCTC", "1+2 LLLCTC", "2+3 CTCpCTC",
        "3+4 CTCRRR", "1+2 CTCLLL", "2+3 CTCTTT",
    ]  # fmt: skip
    assert pins(strip, "it") == [7 + 7j] and (7, 7) not in strip.piece.stitches  # off the grid
    body = [i for i, site in enumerate(strip.sites) if site.part == "it"]
    assert body == list(range(body[0], body[0] + 7))  # it is finished before the work goes on
    ends = {
        end
        for route in strip.routes
        for ends in pairwise(route)
        if len({*ends} & {*body}) == 1
        for end in ends
    }
    frame = {strip.sites[i].position - (7 + 7j) for i in ends - set(body)}
    assert frame == {
        complex(x, y) for x in range(-2, 3) for y in range(-2, 3) if abs(x) + abs(y) == 3
    }


@pytest.mark.parametrize(("legs", "is_on_the_grid"), [(12, True), long(16, False)])
def test_larger_spiders(legs, is_on_the_grid):
    """sp16.htm: every left pair goes through every right one twice, and all end where they were."""
    strip, side = with_motif(motif="spider", legs=legs), legs // 4
    hanging, met = list(range(2 * side)), []
    for step in steps(strip, "it"):
        i = int(step.split("+")[0]) - 1
        for _ in range(step.count("CTC")):
            met.append(sorted(hanging[i : i + 2]))
            hanging[i : i + 2] = hanging[i + 1], hanging[i]
    everyone = [[a, b] for a in range(side) for b in range(side, 2 * side)]
    assert sorted(met[: side**2]) == sorted(met[side**2 :]) == everyone
    assert hanging == sorted(hanging) and pins(strip, "it") == [7 + 7j]
    assert ((7, 7) in strip.piece.stitches) == is_on_the_grid


def test_the_solid_diamond():
    """pat4.htm and pat523.htm: one worker, a pin at the end of each row, one more pair at each."""
    strip = with_motif(motif="diamond", radius=2)
    assert ", ".join(steps(strip, "it")) == (
        "3+4 CTCRRpCTC, 2+3 CTC, 2 TTp >, 2+3 CTC, 3+4 CTC, 4+5 CTC, 5 TTp <, "
        "4+5 CTC, 3+4 CTC, 2+3 CTC, 1+2 CTC, 1 TTp >, "
        "1+2 CTCL, 2+3 CTC, 3+4 CTC, 4+5 CTC, 5+6 CTC, 6 TTp <, "
        "5+6 CTCR, 4+5 CTC, 3+4 CTC, 2+3 CTC, 2 TTp >, 2+3 CTCL, 3+4 CTC, 4+5 CTC, 5 TTp <, "
        "4+5 CTCR, 3+4 CTCLLpCTCT"
    )
    assert pins(strip, "it", 7 + 7j) == [-2j, -1 - 1j, 1 - 1j, -2, 2, -1 + 1j, 1 + 1j, 2j]
    half = steps(with_motif(motif="diamond", radius=2, stitch="half stitch"), "it")
    assert {step.split()[1] for step in half} == {"CTRpCT", "CT", "Tp", "CTLpCT"}


def test_the_star():
    """grstar.htm: cross each side's pairs, two through two in cloth, half stitches; no pin."""
    strip = with_motif(motif="star")
    assert ", ".join(steps(strip, "it")) == (
        "1+2 C, 3+4 C, 2+3 CTC, 3+4 CTC, 1+2 CTC, 2+3 CTC, 1+2 CT, 3+4 CT"
    )


def test_the_fan():
    """hefan.htm: it shares its first stitch with the last fan, and takes a pair every other row."""
    fan = {"name": "it", "motif": "fan", "centre": [0, 2], "radius": 2}
    strip = worked({"width": 7, "length": 4, "repeats": 2, "region": [fan]})
    assert_plane(strip)
    one = (
        "1+2 CTCLLp, 1+2 CTC, 2+3 CTC, 3 TTp <, 2+3 CTC, 1+2 CTC, 1 TTp >, "
        "1+2 CTC, 2+3 CTC, 3+4 CTC, 4 TTp <, 3+4 CTCR, 2+3 CTC, 1+2 CTC, 1 TTp >, "
        "1+2 CTC, 2+3 CTC, 3 TTp <, 2+3 CTCR, "
    )
    assert ", ".join(steps(strip, "it")) == one * 2 + "1+2 CTCLLp"
    top, first, outer, apex, lower, last, bottom = pins(strip, "it")[:7]
    assert (top, first, apex, last, bottom) == (0, 1 + 1j, 2 + 2j, 1 + 3j, 4j)
    assert outer.real == lower.real < -0.5 and outer.imag + lower.imag == pytest.approx(4)


OWN = {
    "pairs": 4,
    "work": ["1+2 CTC", "3+4 ctc", "2 TTp right at -0.5,0", "2-3 half stitch", "4 TT"],
}


@in_process
def test_a_motif_of_ones_own_is_kept_in_the_piece(tmp_path):
    region = {"name": "it", "motif": "Leaf", "centre": [5, 5]}
    design = {"width": 11, "length": 11, "region": [region], "motif": {"leaf": OWN}}
    piece = lacesat.compose(design, tmp_path / "p.json")
    strip = lacesat.strip(tmp_path / "p.json")
    assert strip.piece == piece and pins(strip, "it") == [4.5 + 5j]
    assert steps(strip, "it") == ["1+2 CTC", "3+4 CTCRR", "2 TTp >", "2+3 CT"]


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        ("1+3 CTC", "must be neighbours"),
        ("4+5 CTC", "the pairs are 1 to 4"),
        ("2 CTC", "only be twisted"),
        ("2 TTp", "say where the pin is"),
        ("1+2 CTC left", "no pin to go on the left"),
        ("1+2 CTp at 5,0", "outside the frame"),
        ("2+3 CTp at -0.4,0.1", "two pins of 'it' are less than 0.8"),
        ("weave", "is no step"),
    ],
)
def test_mistakes_in_a_motif(step, cause):
    own = {"leaf": OWN | {"work": [*OWN["work"], step]}}
    region = {"name": "it", "motif": "leaf", "centre": [5, 5]}
    with pytest.raises(InputError, match=cause):
        composed({"width": 11, "length": 11, "region": [region], "motif": own})


@pytest.mark.long
@pytest.mark.parametrize("ground", ["rose", "kat", "cloth"])
def test_motifs_join_other_grounds(ground):
    regions = [{"motif": "spider", "centre": [8, 6]}, {"motif": "diamond", "centre": [8, 17]}]
    strip = worked({"width": 17, "length": 24, "background": ground, "region": regions})
    assert_workable(strip)
    assert steps(strip, "spider 1") == steps(with_motif(motif="spider"), "it")
