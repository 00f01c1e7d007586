"""Each constraint against filtering a whole list; wallpaper groups, families and `find`."""

import functools
from collections import Counter
from itertools import combinations

import pytest
from conftest import grounds, in_process, long, remembered, slow
from hypothesis import given, strategies as st

import lacesat
from lacesat import Arc, Ground, InputError
from lacesat.model.equivalence import equivalences
from lacesat.model.ground import image
from lacesat.model.lattice import SQUARE
from lacesat.structure.describe import description_of
from lacesat.structure.groups import groups_on

GROUPS = groups_on(SQUARE)
PERIODS = [long("2x4"), slow("3x4"), slow("4x4")]
FILTERS = [
    ({"primitive": True}, lambda d: d.primitive),
    ({"vertices": "5..7"}, lambda d: 5 <= d.vertices <= 7),
    ({"vertices": 8}, lambda d: d.vertices == 8),
    ({"vertices": "99.."}, lambda d: False),
    ({"pairs": "..3"}, lambda d: d.pairs <= 3),
    ({"pairs": "6.."}, lambda d: d.pairs >= 6),
    ({"holes": "4"}, lambda d: set(d.holes) == {4}),
    ({"holes": "3,4,6"}, lambda d: set(d.holes) <= {3, 4, 6}),
    ({"holes": "..5"}, lambda d: max(d.holes) <= 5),
    ({"holes": "3, 5.."}, lambda d: 4 not in d.holes),
    ({"has_holes": "4,6"}, lambda d: {4, 6} <= set(d.holes)),
    ({"has_holes": 5}, lambda d: 5 in d.holes),
    ({"holes": [3, 5, 99]}, lambda d: set(d.holes) <= {3, 5}),
    (
        {"symmetry": "2222", "primitive": True, "holes": "3,4,5"},
        lambda d: d.symmetry == "p2" and d.primitive and max(d.holes) <= 5,
    ),
]


@functools.cache
def described(period, steps="paper"):
    return [description_of(ground) for ground in grounds(period, steps)]


@remembered
def tiles(period, **options):
    return sorted(map(str, lacesat.enumerate_grounds(period, **options)))


@pytest.mark.parametrize("period", [*PERIODS, "2x2", long("3x3")])
@in_process
def test_each_constraint_equals_filtering(period):
    for constraints, test in FILTERS:
        assert tiles(period, **constraints) == sorted(
            d.ground for d in described(period) if test(d)
        )


@pytest.mark.parametrize("period", [*PERIODS, "2x2", "1x6", long("3x3"), long("4x2"), slow("2x6")])
@in_process
def test_each_group_equals_filtering(period):
    total = 0
    for group in GROUPS:
        found = tiles(period, symmetry=group)
        assert found == sorted(d.ground for d in described(period) if d.symmetry == group), group
        total += len(found)
    assert total == len(grounds(period))


@pytest.mark.parametrize("period", [long("2x2"), slow("2x4")])
def test_constraints_on_knight_steps(period):
    facts = described(period, "knight")
    for constraints, test in [*FILTERS, ({"symmetry": "pg"}, lambda d: d.symmetry == "pg")]:
        assert tiles(period, steps="knight", **constraints) == sorted(
            d.ground for d in facts if test(d)
        )


@pytest.mark.parametrize("engine", ["propagate", "cpsat", "backtrack"])
@pytest.mark.long
def test_other_engines_honour_constraints(engine):
    for constraints, _ in FILTERS:
        assert tiles("2x3", engine=engine, **constraints) == tiles("2x3", **constraints)


@pytest.mark.parametrize("rows, columns, total", [(2, 4, 126), (3, 4, 3527), slow(4, 4, 134012)])
@pytest.mark.long
@in_process
def test_primitive_counts_over_the_divisors_give_the_total(rows, columns, total):
    divisors = [
        (n, m) for n in range(1, 5) for m in range(1, 5) if rows % n == 0 and columns % m == 0
    ]
    assert sum(lacesat.count(period, primitive=True, engine="sat") for period in divisors) == total


@pytest.mark.long
def test_matching_completes_the_design_where_it_stands():
    found = tiles("3x3", matching="?5?,-??")
    assert all(tile[1] == "5" and tile[4] == "-" for tile in found)
    group = list(equivalences(lacesat.Period(3, 3)))
    images = {g: [str(image(g, s)) for s in group] for g in grounds("3x3")}
    wanted = [str(g) for g in images if any(t[1] + t[4] == "5-" for t in images[g])]
    assert sorted(str(Ground.parse(tile).canonical()) for tile in found) == sorted(wanted) != []


@pytest.mark.parametrize(
    "constraints",
    [
        {"symmetry": "p6m", "lattice": "square"},
        {"vertices": "5..2"},
        {"pairs": "a"},
        {"holes": "2"},
        {"holes": ""},
        {"primitive": "false"},
        {"holes": "..2"},
        {"holes": "6..4"},
        {"holes": "3-6"},
        {"has_holes": "7.."},
        {"has_holes": []},
        {"has_holes": [[3]]},
        {"holes": 4.0},
        {"matching": "arcs1:9x9:0,0,0,1"},
        {"matching": "arcs1:1x1:0,0,1,2"},
        {"matching": "???,???,???"},
        {"matching": "8", "steps": "motzkin"},
        {"clauses": [[1]]},
    ],
)
def test_bad_constraints(constraints):
    with pytest.raises(InputError):
        lacesat.count("2x2", **constraints)


@pytest.mark.parametrize(
    "name, group, holes",
    [
        ("torchon", "p4m", (4, 4)),
        ("cloth", "p4m", (4, 4)),
        ("6", "p2", (4,)),
        ("kat", "cmm", (3, 3, 3, 3, 6, 6)),
        ("rose", "p4m", (3,) * 8 + (4, 4, 8, 8)),
    ],
)
def test_traditional_grounds(name, group, holes):
    facts = lacesat.describe(name)
    assert (facts.symmetry, facts.holes) == (group, holes)


def brute_force_group(ground):
    """The group by its textbook signs: turns, mirrors, and glides along other lines than those."""
    n = ground.period.rows
    lines = {
        (
            (2 * a.x + a.dx) % (2 * n),
            (2 * a.y + a.dy) % (2 * n),
            frozenset([a.step, (-a.dx, -a.dy)]),
        )
        for a in ground.arcs
    }

    def fixes(turn, tx, ty):
        moved = ((turn(x, y), frozenset(turn(*s) for s in steps)) for x, y, steps in lines)
        return all(
            ((x + 2 * tx) % (2 * n), (y + 2 * ty) % (2 * n), s) in lines for (x, y), s in moved
        )

    shifts = [(x, y) for x in range(-n, n + 1) for y in range(-n, n + 1)]
    mirrors = glides = loose = 0
    for turn in (
        lambda x, y: (-x, y),
        lambda x, y: (x, -y),
        lambda x, y: (y, x),
        lambda x, y: (-y, -x),
    ):
        axes = {}
        for t in (t for t in shifts if fixes(turn, *t)):
            across = (t[0] - turn(*t)[0], t[1] - turn(*t)[1])
            if max(map(abs, across)) <= 2 * n and abs(across[0]) + abs(across[1]) <= 2 * n:
                axes[across] = axes.get(across) or turn(*t) == (-t[0], -t[1])
        mirrors += any(axes.values())
        glides += bool(axes) and not any(axes.values())
        loose += any(axes.values()) and not all(axes.values())
    if any(fixes(lambda x, y: (-y, x), *t) for t in shifts):
        return {0: "p4", 2: "p4g", 4: "p4m"}[mirrors]
    if any(fixes(lambda x, y: (-x, -y), *t) for t in shifts):
        return ["pgg" if glides else "p2", "pmg", "cmm" if loose else "pmm"][mirrors]
    return ("cm" if loose else "pm") if mirrors else "pg" if glides else "p1"


@pytest.mark.parametrize("group", GROUPS)
@pytest.mark.long
@in_process
def test_groups_agree_with_brute_force(group):
    found = list(lacesat.find("4x4", symmetry=group, limit=12))
    assert Counter(map(brute_force_group, found)) == {group: len(found)}


@given(st.sampled_from(["3x3", "2x4"]).flatmap(lambda p: st.sampled_from(grounds(p))), st.randoms())
def test_facts_survive_equivalences_and_repetition(ground, chance):
    moved = image(ground, chance.choice(list(equivalences(ground.period))))
    larger = ",".join([row * 3 for row in moved.tile.split(",")] * 2)
    a, b = lacesat.describe(ground), lacesat.describe(larger)
    assert (b.family, b.symmetry, b.primitive) == (a.family, a.symmetry, False)
    assert (b.vertices, b.pairs, set(b.holes)) == (6 * a.vertices, 3 * a.pairs, set(a.holes))


@pytest.mark.parametrize("period", ["3x3", long("3x4")])
def test_families_ignore_pin_positions_and_nothing_else(period):
    family = {name: lacesat.describe(name).family for name in ("torchon", "cloth", "kat", "bias")}
    assert len(set(family.values())) == 4
    assert lacesat.describe("6").family == family["torchon"]
    assert lacesat.describe("68,-4").family == family["kat"]
    shares = {}
    for facts in described(period):
        share = {size: count / facts.vertices for size, count in Counter(facts.holes).items()}
        assert shares.setdefault(facts.family, share) == share


@pytest.mark.parametrize("period", [long("2x2"), long("2x3"), slow("2x4"), slow("4x2")])
@in_process
def test_find_exhausts_each_group(period):
    for group in GROUPS:
        found = sorted(map(str, lacesat.find(period, symmetry=group, limit=999)))
        assert found == sorted(d.ground for d in described(period) if d.symmetry == group), group


@pytest.mark.long
@in_process
def test_find_moves_the_axes_round_a_design():
    options = {"symmetry": "pmm", "matching": "?-,8?"}
    found = [ground.canonical() for ground in lacesat.find("4x4", limit=999, **options)]
    wanted = [ground.canonical() for ground in lacesat.enumerate_grounds("4x4", **options)]
    assert Counter(found) == Counter(wanted) != {}


@pytest.mark.long
@in_process
def test_seeds_repeat_and_differ():
    def search(seed):
        return list(lacesat.find("12x12", symmetry="p4m", primitive=True, limit=2, seed=seed))

    first = search(1)
    assert search(1) == first
    group = list(equivalences(first[0].period))
    for a, b in combinations(first + search(2), 2):
        assert max(len(a.arcs & image(b, s).arcs) for s in group) < 0.7 * len(a.arcs)


def test_none_and_none_in_time_are_told_apart(cli):
    none = cli("find", "3x3", "--holes", "3")
    late = cli("find", "64x64", "--symmetry", "p4g", "--timeout", "0.01")
    assert (none.code, late.code) == (1, 3)
    assert "there is none" in none.err
    assert "none found in time" in late.err


def test_the_short_cut_to_a_family_changes_no_key(monkeypatch):
    keys = [facts.family for facts in described("3x3")]
    monkeypatch.setattr("lacesat.structure.family._if_plain", lambda links: None)
    assert [description_of(ground).family for ground in grounds("3x3")] == keys
    assert lacesat.describe("rose").family == "6-97bbd759823a0e4831683b01b288e6af"


@in_process
def test_a_sketch_of_knight_steps_is_completed():
    sketch, arcs = "arcs1:2x2:0,0,2,1", {Arc(0, 0, 2, 1)}
    found = list(lacesat.enumerate_grounds("2x2", steps="knight", matching=sketch))
    long_ones = [
        g for g in grounds("2x2", "knight") if any((abs(a.dx), a.dy) == (2, 1) for a in g.arcs)
    ]
    assert len(found) == len(long_ones) > 0 and all(arcs <= ground.arcs for ground in found)
    assert arcs <= next(lacesat.find("4x4", steps="knight", matching=sketch)).arcs
