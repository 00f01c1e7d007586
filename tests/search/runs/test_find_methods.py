"""`find` and its optima with a named encoding and solver."""

import functools

import pytest
from conftest import grounds, in_process

import lacesat
from lacesat import InputError
from lacesat.backends import builtin
from lacesat.search.encoding.recipe import recipe_of, shipped_recipes
from lacesat.search.engines.sat import direct, finder
from lacesat.search.engines.sat.direct import answer, method_for
from lacesat.search.problem.objective import Objective
from lacesat.search.problem.problem import Problem

pytestmark = in_process

METHODS = [
    *({"encoding": recipe.name} for recipe in shipped_recipes()),
    {"encoding": "native", "solver": "minicard"},
    {"encoding": "lazy", "solver": "kissat"},
    {"encoding": "short-lex", "solver": "clasp"},
]

PLUGIN = '''
def no_clauses(formula):
    pass

def last_image(formula):
    """Keep only the image whose string is greatest, where lacesat keeps the least."""
    own, *images = formula.images()
    for image in images:
        differed = []
        for mine, theirs in zip(own, image):
            formula.add([*differed, -mine, theirs])
            differed.append(-formula.any_of([mine, -theirs]))

def no_image(formula):
    formula.add([])

no_clauses.symmetric = True
'''


@functools.cache
def listed(period, **constraints):
    return set(lacesat.enumerate_grounds(period, engine="backtrack", **constraints))


@pytest.fixture
def own_recipe(tmp_path):
    def write(family, function):
        (tmp_path / "own.py").write_text(PLUGIN)
        (tmp_path / "own.toml").write_text(f'{family} = "own.py:{function}"')
        return tmp_path / "own.toml"

    return write


@pytest.fixture
def started(monkeypatch):
    """The names of the solvers that have been started."""
    names = []
    new_solver = builtin.new_solver
    monkeypatch.setattr(builtin, "new_solver", lambda name: names.append(name) or new_solver(name))
    return names


@pytest.mark.parametrize("method", METHODS, ids=lambda method: "/".join(method.values()))
def test_each_method_finds_every_ground_and_the_best(method):
    found = list(lacesat.find("2x2", limit=99, **method))
    assert len(found) == len(set(found)) and set(found) == listed("2x2")
    (best,) = lacesat.find("2x2", minimize="vertices", seed=1, **method)
    assert len(best.arcs) == min(len(ground.arcs) for ground in found)


@pytest.mark.parametrize(
    "method", [{"encoding": "tuned"}, {"encoding": "full-lex"}, {"solver": "kissat"}], ids=str
)
@pytest.mark.parametrize("constraints", [{"symmetry": "p2"}, {"matching": "?4"}], ids=str)
def test_a_method_meets_constraints_that_depend_on_the_position(method, constraints):
    found = list(lacesat.find("2x2", limit=99, **method, **constraints))
    expected = {ground.canonical() for ground in listed("2x2", **constraints)}
    assert len(found) == len(expected) > 0 and {g.canonical() for g in found} == expected
    problem = Problem.of("2x2", **constraints)
    assert not problem.user_clauses or all(problem.placed(ground) == ground for ground in found)


@pytest.mark.parametrize("question", [{}, {"symmetry": "p2"}, {"maximize": "pairs"}], ids=str)
def test_a_named_solver_runs_alone(started, question):
    assert list(lacesat.find("2x2", vertices="2..", solver="glucose4", **question))
    assert set(started) == {"glucose4"}


def test_a_hard_question_goes_to_the_default_method(started, monkeypatch):
    monkeypatch.setattr(finder._PlacementSolver, "next_ground", lambda *_: None)
    monkeypatch.setattr(direct, "DEFAULT_SOLVER", "glucose4")
    assert set(lacesat.find("2x2", limit=99)) == listed("2x2")
    assert started[-1] == "glucose4"


@pytest.mark.parametrize("question", [[], ["--minimize", "vertices"]], ids=str)
def test_a_model_that_is_no_lace_stops_the_search(cli, own_recipe, question):
    recipe = own_recipe("connectivity", "no_clauses")
    code, out, err = cli("find", "1x2", "--vertices", 0, "--encoding", recipe, *question)
    assert (code, out) == (1, "") and "the model -- is no ground" in err


@pytest.mark.parametrize("question", [[], ["--minimize", "vertices"]], ids=str)
def test_symmetry_breaking_that_loses_a_ground_proves_nothing(cli, own_recipe, question):
    code, out, err = cli("find", "2x2", "--encoding", own_recipe("symmetry", "no_image"), *question)
    assert (code, out) == (1, "") and "rejects every image" in err and "proved" not in err


def test_symmetry_breaking_may_keep_any_image(own_recipe):
    recipe = own_recipe("symmetry", "last_image")
    assert set(lacesat.find("2x2", limit=99, encoding=recipe)) == listed("2x2")


def test_methods_that_cannot_work_are_refused(own_recipe, tmp_path):
    for options, message in [
        ({"encoding": "symmetry-propagator", "solver": "kissat"}, "needs the solver cadical195"),
        ({"solver": "glucose4", "solver_command": ["sh"]}, "not both"),
        ({"solver": "kisat404"}, "did you mean 'kissat404'"),
        ({"encoding": own_recipe("degree", "no_clauses"), "proof": tmp_path / "p"}, "shipped"),
    ]:
        with pytest.raises(InputError, match=message):
            lacesat.find("2x2", **options)


def test_the_optimum_of_another_recipe_is_certified(tmp_path):
    options = {"minimize": "largest-hole", "symmetry": "p2", "encoding": "short-lex"}
    assert list(lacesat.find("2x2", proof=tmp_path, **options))
    assert lacesat.check_certificate(tmp_path).passed


def test_an_answer_has_the_statistics_of_a_list():
    objective = Objective.parse("minimize vertices")
    method = method_for(recipe_of("lazy"), "glucose4")
    ground, statistics = answer(Problem.of("3x3"), objective, method)
    assert objective.value(ground) == min(map(objective.value, grounds("3x3")))
    names = "variables clauses conflicts decisions propagations restarts models lazy_cuts"
    assert all(statistics[name] > 0 for name in [*names.split(), "build_seconds", "solver_seconds"])
    assert answer(Problem.of("2x2", vertices="0"), None, method).ground is None
