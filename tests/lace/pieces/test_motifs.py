"""Footsides, motifs and solid areas, against a lacemaker's descriptions.

Each test names its page of Jo Edkins's lace school, under https://www.theedkins.co.uk/jo/lace/.
A step is written as the pairs, from 1, then the stitch, then > or < for a pin beside them.
"""

import json
import random
import re
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import combinations, groupby, pairwise, product

import pytest
from conftest import composed, in_process, long, slow, worked
from design_reading import read_design
from lace_checks import assert_workable, checked_plan

import lacesat
from lacesat import InputError
from lacesat.lace.drawing.canvas.canvas import Grid
from lacesat.lace.drawing.diagrams.solid_marks import solid_areas
from lacesat.lace.pieces import compose
from lacesat.lace.pieces.motifs.words import in_a_paragraph
from lacesat.lace.pieces.piece_file import write_piece
from lacesat.lace.pieces.working.verify_piece import piece_fault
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
        ("--edge straight,plain --passives 1", "a plain edge has no passives"),
    ):
        code, _, err = cli("strip", "torchon", *words.split())
        assert code == 2 and cause in err


@cache
def torchon(parity):
    """A plain piece of 15 by 15, whose pins are where x + y has this parity."""
    background = {"ground": "torchon", "shift": [parity, 0]}
    return composed({"width": 15, "length": 15, "background": background})


def with_motif(**keys):
    """Work a motif in plain torchon. That needs no seam, so one solved piece serves for all."""
    region = {"name": "it"} | ({} if "outline" in keys else {"centre": [7, 7]}) | keys
    design = read_design({"width": 15, "length": 15, "region": [region]})
    (region,) = design.regions
    piece = torchon(sum(region.shape.top_pin) % 2)
    piece = replace(piece, motifs=(compose._placed_motif(design, region),))
    assert piece_fault(piece) is None
    strip = lacesat.strip(piece)
    assert_workable(strip)
    assert_plane(strip)
    checked_plan(strip)
    return strip


def assert_plane(strip):
    """No two pairs cross between stitches."""
    lines = {
        (strip.sites[a].position, strip.sites[b].position)
        for route in strip.routes
        for a, b in pairwise(route)
        if "it" in (strip.sites[a].part, strip.sites[b].part)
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


def runs_of(strip):
    """The motif's steps, in the runs between which some ground is worked."""
    runs = groupby(zip(strip.work, strip.sites), key=lambda both: both[1].part == "it")
    return [list(run) for is_motif, run in runs if is_motif]


def cloth_weave(strip):
    """Follow the real pairs through a motif in cloth stitch.

    Return the pair that goes round each pin alone, and how often each two pairs meet.
    """
    hanging, workers, meetings = list(range(strip.pairs)), [], Counter()
    for work, site in zip(strip.work, strip.sites):
        if site.part == "it" and not work.pairs[1:]:
            workers.append(hanging[work.pairs[0]])
        for _ in range(work.stitch.count("C") // 2):
            a, b = work.pairs
            meetings[frozenset((hanging[a], hanging[b]))] += site.part == "it"
            hanging[a], hanging[b] = hanging[b], hanging[a]
    return workers, +meetings


def test_the_heart():
    """soheart.htm: long sides of 5 pins and short ones of 3, and ground between its two halves."""
    strip = with_motif(motif="heart")
    upper = [-4j, -1 - 3j, 1 - 3j, -2 - 2j, 2 - 2j, -3 - 1j, 1 - 1j]
    lower = sorted((pin.conjugate() for pin in upper), key=lambda pin: (pin.imag, pin.real))
    assert pins(strip, "it", 7 + 7j) == [*upper, -4, 0, *lower]
    first, _ = runs_of(strip)
    assert first[-1][1].position == 7 + 7j  # down to the pin in the notch
    workers, meetings = cloth_weave(strip)
    (worker,) = set(workers)
    assert all(worker in two for two in meetings)
    # The pair that is left out before the notch has a twist, and goes to a pin of the ground.
    before = next(i for i, site in enumerate(strip.sites) if site.position == 8 + 6j)
    assert strip.work[before + 1].stitch == "CTCR" and strip.piece.stitches[9, 7] == "CTpCT"


def test_the_default_heart_stands_upright_but_an_older_design_keeps_its_own():
    def corners(**version):
        heart = {"motif": "heart", "centre": [7, 7]}
        (region,) = read_design({"width": 15, "length": 15, "region": [heart]} | version).regions
        return region.shape.solid.moved(-7, -7).corners

    assert corners(version=4) == ((-2, -3), (0, -1), (2, -3), (5, 0), (0, 5), (-5, 0))
    assert corners(version=3) == corners() == ((0, -4), (2, -2), (0, 0), (2, 2), (0, 4), (-4, 0))


def test_two_workers_meet_in_an_upright_heart():
    strip = with_motif(motif="heart", tip="down")
    assert len(runs_of(strip)) == 1 and len(set(cloth_weave(strip)[0])) == 2
    notch = [w.stitch for w, site in zip(strip.work, strip.sites) if site.position == 7 + 7j]
    assert notch == ["CTCTTpCTC"]
    lobes = [pin.real > 7 for pin in pins(strip, "it") if pin.imag < 7]
    assert lobes == [False] * 3 + [True] * 3  # the left one is finished first


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"motif": "spider", "legs": 12}, "12 legs, on 3 pairs from each side. Twist each 4 more"),
        (
            {"motif": "diamond", "stitch": "CT"},
            "^A diamond in half stitch. The two pairs at the top",
        ),
        ({"motif": "heart", "radius": 4, "tip": "left"}, "^A heart .* leave the worker at its pin"),
        ({"motif": "heart", "tip": "down"}, r"narrows\. Each top point .* becomes a passive\.$"),
        ({"motif": "heart", "tip": "up"}, r"narrows\. Where it forks"),
        ({"motif": "trail", "swing": 3, "slopes": 2}, "^A trail in cloth stitch. On a slope"),
    ],
)
def test_a_motif_in_words(keys, words):
    design = {"width": 15, "length": 15, "region": [{"centre": [7, 7]} | keys]}
    assert re.search(words, in_a_paragraph(read_design(design).regions[0].motif))


def test_the_trail():
    """sozigzag.htm: on a slope each row takes a pair in on one side, and leaves one out."""
    strip = with_motif(motif="trail", swing=3, slopes=2, first="left")
    rows = [work.pairs[0] for run in runs_of(strip) for work, site in run if site.pin]
    lefts, rights = rows[2:-2:2], rows[3:-2:2]  # without the narrow rows at its points
    assert [b - a for a, b in pairwise(lefts)] == [-1, -1, -1, 1, 1, 1]
    assert {right - left for left, right in zip(lefts, rights)} == {5}
    assert len(runs_of(strip)) == 2 and len(set(cloth_weave(strip)[0])) == 1


def random_area(seed):
    """Return the corners and the cells of a ragged area, grown a cell at a time."""
    rng = random.Random(seed)
    while True:
        cells = {(7, 6)}
        for _ in range(40):
            x, y = (at + rng.choice((-1, 1)) for at in rng.choice(sorted(cells)))
            touches = sum((x + i, y + j) in cells for i in (-1, 1) for j in (-1, 1))
            if 2 <= x <= 12 and 3 <= y <= 11 and (touches == 1 or rng.random() < 0.3):
                cells.add((x, y))
        rings = ([(x, y - 1), (x + 1, y), (x, y + 1), (x - 1, y), (x, y - 1)] for x, y in cells)
        sides = {side for ring in rings for side in pairwise(ring)}
        outer = [(a, b) for a, b in sides if (b, a) not in sides]
        onward = dict(outer)
        corners = [min(onward)]
        while len(onward) == len(outer) and onward[corners[-1]] != corners[0]:
            corners.append(onward[corners[-1]])
        if len(corners) == len(outer):  # it has no hole, and does not touch itself
            return corners, cells


@pytest.mark.parametrize("seed", [0, *map(long, range(1, 16))])
def test_any_outline_is_filled(seed):
    corners, cells = random_area(seed)
    strip = with_motif(motif="solid", outline=corners[:: -1 if seed % 2 else 1])
    assert sorted(pins(strip, "it"), key=str) == sorted((complex(*c) for c in corners), key=str)
    crossings = [s.position for s in strip.sites if s.part == "it" and not s.pin]
    assert all(min(abs(at - complex(*cell)) for at in crossings) < 1 for cell in cells)
    for route in strip.routes:  # no pair goes out into the ground with no twist
        for a, b in pairwise(route):
            if strip.sites[a].part == "it" != strip.sites[b].part:
                assert strip.work[a].stitch[-1] in "TLR"


def trailing(**keys):
    """Work an endless trail."""
    regions = [{"name": "it", "motif": "trail", "centre": [5, 0], "swing": 2}]
    piece = composed({"width": 11, "length": 4, "region": regions} | keys)
    strip = lacesat.strip(piece)
    assert_workable(strip)
    checked_plan(strip)
    return strip


def test_an_endless_trail_has_one_worker(tmp_path):
    strip = trailing(repeats=3)
    assert_plane(strip)
    lefts = [complex(x, y) for y, x in enumerate([2, 3, 4, 3] * 3)]
    assert pins(strip, "it") == [left + across for left in lefts for across in (0, 4)]
    assert len(set(cloth_weave(strip)[0])) == 1
    (tmp_path / "p.json").write_text(write_piece(strip.piece))
    assert lacesat.strip(tmp_path / "p.json").piece == strip.piece


@pytest.mark.long
def test_a_trail_reaches_both_ends_of_the_lace():
    """The last diamond hangs below the last repeat, and the trail goes on beside it."""
    trail = {"name": "it", "motif": "trail", "centre": [4, 0], "swing": 2, "pins": 2}
    diamond = {"motif": "diamond", "centre": [9, 7], "radius": 2}
    strip = trailing(width=13, length=8, repeats=2, region=[trail, diamond])
    last = max(pin.imag for pin in pins(strip, "diamond 2"))
    assert last > 16 and [pin.imag for pin in pins(strip, "it")[::2]] == list(range(int(last) + 1))


@pytest.mark.long
@pytest.mark.parametrize(("form", "repeats"), [("corner", 4), ("square", 7), ("ring", 16)])
def test_a_trail_goes_round(form, repeats):
    """At a corner it ends in pins along the line, and each faces a pin of the next side's trail."""
    strip = trailing(form=form, repeats=repeats)
    own = pins(strip, "it")
    assert len(strip.turns) == {"corner": 1, "square": 4, "ring": 0}[form]
    assert form != "ring" or len(own) == 2 * 4 * repeats
    for a, b in strip.turns:
        heights = [cross(b - a, pin - a) / abs(b - a) for pin in own if abs(pin - (a + b) / 2) < 9]
        before, after = (sum(0 < way * height < 1 for height in heights) for way in (-1, 1))
        assert before == after >= 3


@pytest.mark.slow
@pytest.mark.parametrize("stitch", ["CTC", "CT"])
def test_solid_areas_of_many_sizes(stitch):
    for radius in range(2, 7):
        with_motif(motif="diamond", radius=radius, stitch=stitch)
        for tip in ("left", "right", "up", "down"):
            with_motif(motif="heart", radius=radius, tip=tip, stitch=stitch)
    for count, swing, slopes in product((2, 3, 4), (1, 2, 3, 4), (1, 2)):
        with_motif(motif="trail", pins=count, swing=swing, slopes=slopes, stitch=stitch)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"outline": [[4, 2], [6, 4], [2, 4]]}, "at least 4 corners, and this has 3"),
        ({"outline": []}, "this has 0"),
        (
            {"outline": [[4, 2], [6, 4], [6, 8], [2, 4]]},
            r"\[6, 4\] to \[6, 8\] is not along",
        ),
        ({"outline": [[3, 3], [7, 7], [8, 6], [6, 4], [4, 6], [2, 4]]}, r"itself at \[5, 5\]"),
        ({"outline": [[4, 2], [6, 4], [5, 3], [3, 1]]}, "touches itself"),
        ({"outline": [[4, 2], [6]]}, "outline takes a list of corners"),
        ({"outline": [[0, 0], [10**9, 10**9], [0, 2 * 10**9], [-(10**9), 10**9]]}, "2,000 pins"),
        ({"outline": [[0, 0], [400, 400], [0, 800], [-400, 400]]}, "larger than any piece"),
        ({"outline": [[2, 2], [4, 4], [2, 6], [0, 4]]}, "reaches the footside"),
        ({"outline": [[22, 2], [24, 4], [22, 6], [20, 4]]}, "outside the piece"),
        ({"centre": [7, 7]}, "unknown key 'centre'"),
        ({"motif": "heart", "centre": [7, 7], "radius": 1}, "a radius from 2 to 11, not 1"),
        ({"motif": "heart", "centre": [7, 7], "gimp": True}, "a gimp cannot follow this heart"),
        ({"motif": "heart", "centre": [7, 7], "tip": "dwon"}, "did you mean 'down'"),
        ({"motif": "trail", "centre": [7, 7], "swing": 3}, "repeats after 6 rows"),
        ({"motif": "trail", "centre": [7, 7], "slopes": 4}, "does not fit in one repeat"),
        ({"motif": "trail", "centre": [7, 7], "slopes": 400}, "longer than any piece"),
    ],
)
def test_mistakes_in_a_solid_area(keys, cause):
    with pytest.raises(InputError, match=cause):
        read_design(
            {"width": 15, "length": 16, "repeats": 2, "region": [{"motif": "solid"} | keys]}
        )


def test_cloth_and_half_stitch_are_shaded_apart():
    def shaded(**keys):
        """The area of each shading, in cells."""
        areas = solid_areas(with_motif(**keys), Grid(45, 2))
        sides = {name: [pairwise([*p, p[0]]) for p in areas[name]] for name in areas}
        return {n: sum(abs(sum(cross(*s) for s in p)) for p in sides[n]) / 4 for n in sides}

    cloth, half = shaded(motif="heart"), shaded(motif="heart", stitch="CT")
    assert (list(cloth), list(half)) == (["cloth stitch"], ["half stitch"])
    assert 10 < cloth["cloth stitch"] <= 12 and shaded(motif="spider") == {}


@pytest.mark.long
def test_the_pricking_names_its_shading(tmp_path):
    lacesat.draw(with_motif(motif="heart").piece, tmp_path / "p.svg", kind="pricking")
    picture = (tmp_path / "p.svg").read_text("utf-8")
    assert "cloth stitch" in picture and "half stitch" not in picture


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
    assert ", ".join(steps(strip, "it")) == one * 2 + "1+2 CTCLLpCTCT"
    top, first, outer, apex, lower, last, bottom = pins(strip, "it")[:7]
    assert (top, first, apex, last, bottom) == (0, 1 + 1j, 2 + 2j, 1 + 3j, 4j)
    assert outer.real == lower.real < -0.5 and outer.imag + lower.imag == pytest.approx(4)


def test_a_half_stitch_fan_keeps_its_outer_pair():
    """As in hescalle.htm, that pair is worked in cloth stitch and twist."""
    fan = {"name": "it", "motif": "fan", "centre": [0, 2], "radius": 2, "stitch": "half stitch"}
    strip = worked({"width": 5, "length": 4, "repeats": 2, "region": [fan]})
    threads, at_the_edge = list(range(2 * strip.pairs)), set()
    for work, site in zip(strip.work, strip.sites):
        for i, _ in (each for action in work.stitch for each in work.crossings(action)):
            threads[i : i + 2] = threads[i + 1], threads[i]
        if site.part == "it" and work.pairs == (0,):
            at_the_edge.add(frozenset(threads[2:4]))
    assert len(at_the_edge) == 1 and "2+3 CT" in steps(strip, "it")
    assert list(solid_areas(strip, Grid(45, 5))) == ["half stitch"]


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
        ("2 out", "only for solid areas"),
    ],
)
def test_mistakes_in_a_motif(step, cause):
    own = {"leaf": OWN | {"work": [*OWN["work"], step]}}
    region = {"name": "it", "motif": "leaf", "centre": [5, 5]}
    with pytest.raises(InputError, match=cause):
        composed({"width": 11, "length": 11, "region": [region], "motif": own})


@pytest.mark.parametrize(
    ("ground", "keys"),
    [
        long("rose", {"motif": "heart"}),
        slow("kat", {"motif": "spider"}),
        slow("cloth", {"motif": "diamond"}),
    ],
)
def test_motifs_join_other_grounds(ground, keys):
    region = {"name": "it", "centre": [8, 8]} | keys
    strip = worked({"width": 17, "length": 17, "background": ground, "region": [region]})
    assert_workable(strip)
    assert steps(strip, "it") == steps(with_motif(**keys), "it")
