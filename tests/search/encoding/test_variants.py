"""The shipped variants beyond the default, and what a formula offers to them."""

import pytest
from conftest import default_tally, grounds, long

import lacesat
from lacesat import InputError
from lacesat.search.encoding.build import build
from lacesat.search.encoding.families import connectivity
from lacesat.search.encoding.formula import Formula
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import torus_of


def blank(period="2x3", **keywords):
    return Formula(torus_of(Problem.of(period, **keywords)))


def test_a_ground_is_canonical_just_if_no_image_comes_first():
    formula = blank("2x2")
    strings = formula.images()
    assert len(strings) == 4 * 4 and formula.images(5) == [string[:5] for string in strings]
    torus = formula.torus
    for ground in torus.grounds(torus.images(torus.rows_of(grounds("2x2")), False)[0]):
        true = {formula.arc(*arc) for arc in ground.arcs}
        own, *images = ([(abs(x) in true) != (x > 0) for x in string] for string in strings)
        assert (own <= min(images)) == (ground.canonical() == ground)


@pytest.mark.parametrize("length", [1, 7, 1000])
def test_lex_leader_may_stop_anywhere(length):
    recipe = lacesat.load_recipe(symmetry=f"first-{length}")
    tally = lacesat.tally("2x4", encoding=recipe)
    assert tally.digest == default_tally("2x4").digest and not recipe.own_variants()
    assert (tally.statistics["models"] == 126) == (length == 1000)


@pytest.mark.parametrize("recipe", ["circuits", "shatter", "short-lex", "ladder", "bitwise"])
@pytest.mark.parametrize(
    "period, keywords", [("4x2", {"lattice": "triangular"}), long("2x4", {"symmetry": "p2"})]
)
def test_new_recipes_on_another_lattice_and_under_a_symmetry(recipe, period, keywords):
    wanted = default_tally(period, **keywords)
    assert (
        wanted.count and lacesat.tally(period, encoding=recipe, **keywords).digest == wanted.digest
    )


def test_an_export_that_breaks_symmetry_in_part_keeps_every_placement():
    recipe = lacesat.load_recipe("short-lex")
    header = lacesat.cnf("2x4", encoding=recipe, symmetry="p2")
    whole = build(Problem.of("2x4", symmetry="p2"), recipe)
    assert f"p cnf {whole.size} {len(whole.clauses)}" in header and "drop repeats" in header


def test_circuits_need_no_variable_and_fall_back_on_a_tall_period():
    for period, is_plain in (("4x4", True), ("12x2", False)):
        connectivity.circuits(formula := blank(period))
        assert (formula.size == len(formula.torus.arcs)) == is_plain


@pytest.mark.parametrize(
    "bound, encoding, message",
    [
        (1, "totaliser", "did you mean 'totalizer'.*seqcounter.*ladder"),
        (2, "__doc__", "unknown cardinality encoding.*native$"),
        (2, "ladder", "not at most 2 of 6; those that can are seqcounter, .*native$"),
    ],
)
def test_at_most_names_the_encodings_that_can(bound, encoding, message):
    with pytest.raises(InputError, match=message):
        blank().at_most([1, 2, 3, 4, 5, 6], bound, encoding)
