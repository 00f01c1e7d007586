"""Samples: that each method draws uniformly, which one is taken, and when none is."""

import logging
from collections import Counter
from statistics import NormalDist

import pytest
from conftest import ROOT, in_process, long, slow
from random_steps import random_steps

import lacesat
from lacesat import Arc, InputError
from lacesat.search.engines.table import TRANSFER
from lacesat.search.runs import sample

LOPSIDED = "(1,0) (-1,0) (0,1) (1,1) (-1,1) (2,0) (0,2)"
LONG = "(0,1) (1,0) (-1,1) (1,3) (-2,3) (-1,2) (1,4)"
BY_TRANSFER, BY_REJECTION, BY_LIST = "transfer matrix\n", "with rejection", "from the list"


def chi_square_chance(seen, expected):
    """The chance of so poor a fit, by the approximation of Wilson and Hilferty."""
    freedom = len(expected) - 1
    statistic = sum((seen[key] - mean) ** 2 / mean for key, mean in expected.items())
    spread = 2 / (9 * freedom)
    return 1 - NormalDist(1 - spread, spread**0.5).cdf((statistic / freedom) ** (1 / 3))


def test_the_chi_square_test_notices_a_bias():
    expected = dict.fromkeys(range(20), 15)
    assert chi_square_chance(Counter({n: 15 + (-1) ** n * 5 for n in expected}), expected) < 0.05


@pytest.fixture
def said(caplog):
    caplog.set_level(logging.INFO, "lacesat")
    return caplog


@pytest.fixture
def transfer_first(monkeypatch):
    """Try the transfer matrix first even on a period whose list would be ready sooner."""
    monkeypatch.setattr(sample, "_ways", lambda _: [sample._by_transfer, sample._from_a_list])


@pytest.mark.parametrize(
    "period, constraints, method",
    [
        long("1x6", {}, BY_TRANSFER),
        slow("2x4", {}, BY_TRANSFER),
        long("4x2", {"primitive": True, "vertices": "4..5"}, BY_TRANSFER),
        long("3x3", {"pairs": "..3", "vertices": "..5"}, BY_TRANSFER),
        slow("2x4", {"steps": LOPSIDED, "vertices": 6}, BY_TRANSFER),
        slow("4x2", {"primitive": True}, BY_TRANSFER),
        slow("3x3", {"pairs": "..3"}, BY_TRANSFER),
        slow("2x4", {"steps": LOPSIDED}, BY_TRANSFER),
        slow("4x4", {"vertices": "..8"}, BY_TRANSFER),
        slow("5x5", {"vertices": "..10"}, BY_TRANSFER),
        long("2x3", {"holes": "3,4,5"}, BY_REJECTION),
        long("2x3", {"has_holes": "5"}, BY_REJECTION),
        long("2x2", {"matching": "5"}, BY_REJECTION),
        long("3x2", {"symmetry": "p1"}, BY_REJECTION),
        long("2x2", {"clauses": [[Arc(1, 0, 1, 1)]]}, BY_REJECTION),
        long("2x2", {"like": "torchon"}, BY_REJECTION),
        ("2x3", {"symmetry": "p2"}, BY_LIST),
        long("2x2", {"steps": "knight"}, BY_TRANSFER),
        long("2x4", {"lattice": "triangular"}, BY_TRANSFER),
        long("2x4", {"lattice": "triangular", "matching": "5"}, BY_REJECTION),
        long("4x1", {"steps": LONG}, BY_TRANSFER),
        long("3x2", {"steps": "short"}, BY_TRANSFER),
        long("2x4", {"steps": "motzkin"}, BY_TRANSFER),
        slow("4x4", {"lattice": "triangular", "vertices": "..5"}, BY_TRANSFER),
    ],
    ids=str,
)
@in_process
def test_samples_are_uniform(transfer_first, said, period, constraints, method):
    every = list(lacesat.enumerate_grounds(period, **constraints))
    seen = Counter(lacesat.sample(period, limit=15 * len(every), seed=1, **constraints))
    assert set(seen) == set(every) and method in said.text
    assert chi_square_chance(seen, dict.fromkeys(every, 15)) > 0.01


@pytest.mark.parametrize("period, limit", [long("5x5", 150), slow("6x6", 1000)])
@in_process
def test_large_samples_are_valid_and_follow_the_exact_counts(period, limit):
    found = list(lacesat.sample(period, limit=limit, seed=1))
    assert all(lacesat.verify(ground) and ground.canonical() == ground for ground in found)
    exact, side = Counter(), int(period[0])

    def pooled(pairs):  # so that no class expects only a few
        return min(side + 2, max(side, pairs))

    for line in (ROOT / "results" / "pairs.csv").read_text().split():
        if (row := line.split(","))[0] == period:
            exact[pooled(int(row[1]))] += int(row[2])
    expected = {pairs: limit * count / exact.total() for pairs, count in exact.items()}
    seen = Counter(pooled(lacesat.describe(ground).pairs) for ground in found)
    assert chi_square_chance(seen, expected) > 0.01


@pytest.mark.parametrize("seed", [*map(long, range(20)), *map(slow, range(20, 40))])
@in_process
def test_samples_on_random_steps_are_uniform(transfer_first, seed):
    period = ["2x2", "3x1", "1x3", "2x1", "3x2"][seed % 5]
    steps = random_steps(seed)
    every = list(lacesat.enumerate_grounds(period, steps=steps))
    seen = Counter(lacesat.sample(period, steps=steps, limit=15 * len(every) or 1))
    assert set(seen) == set(every)
    # So many tests need a stricter threshold, or one would fail by chance.
    assert len(every) < 2 or chi_square_chance(seen, dict.fromkeys(every, 15)) > 0.001


def test_triangular_samples_are_on_their_lattice(transfer_first):
    for ground in lacesat.sample("4x4", lattice="triangular", limit=10):
        assert str(ground).endswith("@triangular") and lacesat.verify(ground)
        assert all((x + y) % 2 == 0 for x, y in ground.vertices)


@pytest.mark.parametrize("period, method", [("2x2", BY_LIST), ("5x4", BY_TRANSFER)])
def test_the_quicker_method_is_taken(said, period, method):
    next(lacesat.sample(period))
    assert method in said.text


@pytest.mark.parametrize("constraints", [long({"primitive": True}), slow({"holes": "3,4,5"})])
def test_a_seed_gives_the_same_grounds_for_any_limit_and_jobs(
    transfer_first, monkeypatch, constraints
):
    first = list(lacesat.sample("2x3", limit=120, seed=3, **constraints))
    assert first[:5] != list(lacesat.sample("2x3", limit=5, seed=4, **constraints))
    monkeypatch.setattr(type(TRANSFER), "is_quick", lambda *_: False)
    assert list(lacesat.sample("2x3", limit=9, seed=3, jobs=2, **constraints)) == first[:9]


@pytest.mark.long
@in_process
def test_rare_and_tall_grounds_are_sampled():
    assert all(map(lacesat.verify, lacesat.sample("5x5", pairs=3, limit=20)))
    assert all(map(lacesat.verify, lacesat.sample("40x3", limit=5)))
    for ground in lacesat.sample("30x2", vertices=41, limit=3):
        assert lacesat.verify(ground) and len(ground.vertices) == 41


@pytest.mark.parametrize("words", ["3x3 --pairs 1", "3x4 --vertices 1 --holes 4", "1x2 --holes 9"])
def test_there_may_be_none(cli, words):
    code, out, err = cli("sample", *words.split())
    assert (code, out) == (1, "") and "there is none" in err


def test_grounds_that_are_rejected_too_often_are_listed_or_refused(
    transfer_first, said, monkeypatch
):
    monkeypatch.setattr(sample, "TRIAL_DRAWS", (2, 5))
    wanted = set(lacesat.enumerate_grounds("2x3", holes="3,5"))
    assert set(lacesat.sample("2x3", holes="3,5", limit=40)) == wanted and BY_LIST in said.text
    monkeypatch.setattr(sample, "MAX_LISTED", len(wanted) - 1)
    with pytest.raises(InputError, match=r"of the first 5 meet holes; and a list would have over"):
        next(lacesat.sample("2x3", holes="3,5"))


@pytest.mark.parametrize(
    "words, message",
    [
        ("3x3 --limit 0", "at least 1"),
        ("20x20", "GB of memory"),
        ("10x10 --steps knight", "is free; and a list would have roughly 10^"),
        ("9x9 --symmetry p2", "have the group p2; and a list"),
    ],
)
def test_refusals(cli, words, message):
    code, out, err = cli("sample", *words.split())
    assert (code, out) == (2, "") and message in err
