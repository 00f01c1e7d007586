"""The triangular lattice and its groups."""

import cmath
import functools
import json
import math
from collections import Counter
from xml.etree import ElementTree

import pytest
from conftest import default_tally, in_process, long

import lacesat
from lacesat import Ground, InputError
from lacesat.model.equivalence import Equivalence
from lacesat.model.ground import image
from lacesat.model.lattice import TRIANGULAR
from lacesat.structure.axes import elements
from lacesat.structure.groups import ORBIFOLDS, groups_on

KAGOME = "5---,-H-E,--5-,-L-O"
ON = {"lattice": "triangular"}


@functools.cache
def listed(period):
    return list(lacesat.enumerate_grounds(period, **ON))


@pytest.mark.parametrize(
    "period",
    ["2x4", long("4x4"), *(pytest.param(p, marks=pytest.mark.slow) for p in ("4x6", "6x4"))],
)
@in_process
def test_each_group_equals_filtering_and_they_sum_to_the_total(period):
    groups = {ground: lacesat.describe(ground).symmetry for ground in listed(period)}
    found = {
        g: name
        for name in ORBIFOLDS
        for g in lacesat.enumerate_grounds(period, symmetry=name, **ON)
    }
    assert found == groups and len(found) == lacesat.count(period, **ON)


@pytest.mark.parametrize(
    "period, group, count",
    [("4x4", "p6m", 1), long("6x6", "p3", 1), long("6x6", "3*3", 1), long("6x6", "p6", 0)],
)
@in_process
def test_small_counts(period, group, count):
    assert lacesat.count(period, symmetry=group) == count


@in_process
def test_kagome():
    (found,) = lacesat.enumerate_grounds("4x4", symmetry="*632")
    assert found == Ground.parse(KAGOME).canonical() and found.lattice == "triangular"
    assert lacesat.describe(KAGOME, **ON).symmetry == "p6m" != lacesat.describe(KAGOME).symmetry
    assert lacesat.describe(image(found, Equivalence(1, 0, (1, 1)))).symmetry == "p6m"


@pytest.mark.parametrize("period", ["2x2", "2x4", long("4x2"), long("4x4")])
@in_process
def test_the_engines_agree(period):
    engines = ["sat", "propagate", "cpsat"] + ["backtrack"] * (period != "4x4")
    assert lacesat.crosscheck(period, engines, jobs=1, **ON).agreed


@pytest.mark.parametrize("recipe", [recipe.name for recipe in lacesat.recipes()])
@pytest.mark.long
def test_half_the_points_give_the_same_grounds_as_all(recipe):
    for options in ({}, {"pairs": 2, "holes": "3,4,5,6"}, {"matching": "5"}):
        half = lacesat.tally("2x4", encoding=recipe, **ON, **options)
        assert half.digest == default_tally("2x4", steps="triangular", **options).digest


def test_no_variable_is_spent_off_the_lattice():
    arcs = [
        line.split()[3:5] for line in lacesat.cnf("4x4", **ON).splitlines() if line[:6] == "c arc "
    ]
    assert len(arcs) - 1 == 8 * 7 and all((int(x) + int(y)) % 2 == 0 for x, y in arcs[1:])


def by_real_coordinates(ground):
    """The group from Euclidean motions of the true drawing, by the textbook's flow chart."""
    rows, columns, stretch = ground.period.rows, ground.period.columns, math.sqrt(3)

    def key(point):
        x, y = 2 * point.real, 2 * point.imag / stretch
        is_whole = abs(x - round(x)) + abs(y - round(y)) < 1e-6
        return is_whole and (round(x) % (2 * columns), round(y) % (2 * rows))

    def line(a, b):
        return key((a + b) / 2), round(abs(b - a), 3), round(math.degrees(cmath.phase(b - a))) % 180

    ends = [
        (complex(x, y * stretch), complex(x + i, (y + j) * stretch)) for x, y, i, j in ground.arcs
    ]
    lines, start = {line(*pair) for pair in ends}, ends[0][0]
    repeats = [0, columns, 1j * rows * stretch]
    targets = [
        a + i * repeats[1] + j * repeats[2]
        for a, _ in ends
        for i in range(-2, 2)
        for j in range(-2, 2)
    ]

    def motions(linear):
        moves = (lambda p, t=t: linear(p - start) + t for t in set(targets))
        return [
            f
            for f in moves
            if all(line(f(a + r), f(b + r)) in lines for r in repeats for a, b in ends)
        ]

    turns = {n: motions(lambda p, n=n: p * cmath.rect(1, math.tau / n)) for n in (2, 3, 6)}
    flips = [
        motions(lambda p, k=k: p.conjugate() * cmath.rect(1, k * math.pi / 3)) for k in range(6)
    ]
    mirrors = [[f for f in found if abs(f(f(0)) - 0) < 1e-6] for found in flips]
    directions = sum(map(bool, mirrors))

    def is_on_a_mirror(point):
        reflections = (
            lambda p, k=k: (p - point).conjugate() * cmath.rect(1, k * math.pi / 3) + point
            for k in range(6)
        )
        return any(
            all(line(f(a + r), f(b + r)) in lines for r in repeats for a, b in ends)
            for f in reflections
        )

    def centres(n):
        return [f(0) / (1 - cmath.rect(1, math.tau / n)) for f in turns[n]]

    if turns[6]:
        return "p6m" if directions else "p6"
    if turns[3]:
        return (
            "p3" if not directions else "p3m1" if all(map(is_on_a_mirror, centres(3))) else "p31m"
        )
    if turns[2] and directions == 2:
        return "pmm" if all(map(is_on_a_mirror, centres(2))) else "cmm"
    if turns[2]:
        return "pmg" if directions else "pgg" if any(flips) else "p2"
    if directions:
        glides = (f for found in flips for f in found)
        return "pm" if all(is_on_a_mirror(f(0) / 2) for f in glides) else "cm"
    return "pg" if any(flips) else "p1"


@pytest.mark.long
@pytest.mark.parametrize("group", groups_on(TRIANGULAR))
@in_process
def test_the_classifier_agrees_with_real_coordinates(group):
    period = "12x12" if "3" in group else "8x8"
    found = list(lacesat.find(period, symmetry=group, limit=2, **ON))
    assert found and Counter(map(by_real_coordinates, found)) == {group: len(found)}


@pytest.mark.long
def test_the_classifier_on_all_small_grounds():
    for ground in listed("2x4") + listed("4x2"):
        assert lacesat.describe(ground).symmetry == by_real_coordinates(ground), ground


@pytest.mark.parametrize(
    "period, options, message",
    [
        ("3x4", ON, "even sides"),
        ("5x5", {"symmetry": "p3"}, "even sides"),
        ("4x4", {"steps": "paper", **ON}, "leaves the triangular lattice"),
        ("4x4", {"matching": "?5", **ON}, "off the triangular lattice"),
        ("4x4", {"lattice": "hexagonal"}, "unknown lattice"),
    ],
)
def test_refusals(period, options, message):
    with pytest.raises(InputError, match=message):
        lacesat.count(period, **options)


@in_process
@pytest.mark.long
def test_the_lattice_travels(tmp_path, cli):
    cli("enumerate", "4x4", "--symmetry", "p6m", "--describe", "--out", tmp_path / "run")
    (tmp_path / "a.json").write_text(cli("convert", tmp_path / "run", "--to", "json").out)
    (tmp_path / "b.json").write_text(
        cli("describe", KAGOME, "--lattice", "triangular", "--json").out
    )
    lacesat.gallery(tmp_path / "a.json", tmp_path / "g.html")
    for name in ("run", "run/grounds", "a.json", "b.json", "g.html"):
        assert lacesat.describe(tmp_path / name).symmetry == "p6m", name
    assert lacesat.audit(tmp_path / "run").passed
    assert (
        json.loads(lacesat.cnf("4x4", **ON).split(" ", 3)[3].splitlines()[0])["lattice"]
        == "triangular"
    )
    assert "lattice" not in lacesat.convert("rose", "json") + lacesat.cnf("2x2")
    assert "leaves the triangular" in cli("describe", "rose", "--lattice", "triangular").err


@pytest.mark.long
def test_a_certificate(tmp_path):
    lacesat.certify("2x4", tmp_path, **ON)
    found = lacesat.check_certificate(tmp_path)
    assert found.passed and found.count == len(listed("2x4"))


def test_it_is_drawn_at_60_degrees(tmp_path):
    from lace_checks import pdf_pins

    lacesat.draw("5-,-5", tmp_path / "p.pdf", kind="pricking", width=8, length=6, **ON)
    pins = pdf_pins(tmp_path / "p.pdf")[1]
    nearest = max((sorted(math.dist(a, b) for b in pins)[1:7] for a in pins), key=lambda d: -d[-1])
    assert nearest == pytest.approx([nearest[0]] * 6, abs=0.01)


@pytest.mark.parametrize(
    "ground, orders, mirrors, glides",
    [
        (Ground.parse("5-,-5"), {2, 4}, 4, 2),
        (Ground.parse("6"), {2}, 0, 0),
        (Ground.parse(KAGOME).on("triangular"), {2, 3, 6}, 6, 6),
    ],
)
def test_axes_and_centres(tmp_path, ground, orders, mirrors, glides):
    axes, centres = elements(ground, 8, 8)
    assert set(centres.values()) == orders
    kinds = Counter(is_mirror for _, is_mirror in {axis[1:] for axis in axes})
    assert (kinds[True], kinds[False]) == (mirrors, glides)
    lacesat.draw(ground, tmp_path / "a.svg", axes=True)
    assert ElementTree.parse(tmp_path / "a.svg") and (
        "dasharray" in (tmp_path / "a.svg").read_text()
    ) == bool(glides)


@pytest.mark.long
@in_process
def test_edges_and_pieces_stay_on_the_lattice():
    for ground in [*listed("2x4")[::3], Ground.parse(KAGOME).on("triangular")]:
        strip = lacesat.strip(ground, edge="straight", width=8, length=4)
        assert len({(x + y) % 2 for path in strip.paths for x, y in path}) == 1
    region = {"shape": "diamond", "centre": [14, 10], "radius": 4, "ground": KAGOME}
    piece = lacesat.compose({"width": 29, "length": 21, "region": [region], **ON})
    assert piece.angle == 30 and all((x + y) % 2 == 0 for x, y in piece.stitches)


@in_process
@pytest.mark.parametrize("command", ["enumerate", "enumerate --out run", "find", "sample"])
def test_each_printed_line_carries_its_lattice(cli, tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    (line,) = cli(*command.split(), "4x4", "--symmetry", "p6m").out.splitlines()
    assert line == "5---,-H-E,--5-,-L-O@triangular" and "p6m" in cli("describe", line).out
    assert "--out" not in command or list(lacesat.export("run")) == [line]
