"""The output of real solvers and counters. The lists in answers/ are for 2x2 textbook."""

import functools
import re
from pathlib import Path

import pytest
from conftest import grounds, in_process, needs_posix, require

import lacesat
from lacesat import InputError
from lacesat.backends.answer import Answer, Status
from lacesat.search.engines.sat import fitting
from lacesat.search.experiments.counters import count_in

ANSWERS = Path(__file__).parent / "answers"
MODELS = (ANSWERS / "twelve-models.txt").read_text().splitlines()
cnf = functools.cache(lacesat.cnf)


@pytest.fixture(scope="module")
def formula(tmp_path_factory):
    path = tmp_path_factory.mktemp("formula") / "f.cnf"
    path.write_text(cnf("2x2", encoding="textbook"))
    return path


@pytest.fixture
def decode(cli, formula, tmp_path):
    def call(answer):
        (tmp_path / "answer").write_text(answer)
        return cli("decode", formula, tmp_path / "answer")

    return call


def are_all_twelve(out):
    return sorted(out.split()) == sorted(map(str, grounds("2x2")))


def parsed(text, variables=3):
    """Return the models of an answer whose lines are joined by |, and the answer."""
    answer = Answer(text.split("|"), "it", variables, variables)
    return list(answer), answer


@pytest.mark.parametrize("name", ["twelve-models", "plus-signs", "no-final-zeros"])
def test_a_whole_list_gives_the_twelve(cli, formula, name):
    code, out, err = cli("decode", formula, ANSWERS / f"{name}.txt")
    assert (code, err) == (0, "") and are_all_twelve(out)


def test_a_list_that_was_cut_short_is_refused(cli, formula):
    code, out, err = cli("decode", formula, ANSWERS / "list-cut-short.txt")
    assert (code, out) == (2, "") and "cut short: it announces model 6" in err


@pytest.mark.parametrize("heading", ["", "s SATISFIABLE\n"])
@pytest.mark.parametrize("closing", ["", "s UNKNOWN", "c Models : 11+", "s MODEL COUNT\n12"])
def test_a_list_that_lacks_a_model_is_not_taken_for_whole(decode, heading, closing):
    code, out, err = decode("".join(f"{heading}{model}\n" for model in MODELS[1:]) + closing)
    assert (code, len(out.split())) == (3, 11) and "there may be more" in err


def test_a_list_is_not_whole_if_the_proof_of_that_runs_out_of_conflicts(decode, monkeypatch):
    monkeypatch.setattr(fitting, "FIRST_CONFLICTS", 0)
    monkeypatch.setattr(fitting, "CONFLICTS_PER_MODEL", 0)
    code, out, _ = decode("\n".join(MODELS))
    assert code == 3 and are_all_twelve(out)
    assert decode("\n".join([*MODELS, "s SOLUTIONS 12"])).code == 0


@pytest.mark.parametrize(
    "formula, name, wanted",
    [
        ("min", "worse-model-last", ["-O,E-"]),
        ("min", "best-first-list", ["-O,E-"]),
        ("min", "short-of-auxiliaries", ["-O,E-"]),
        ("min", "other-cost-scale", ["-O,E-"]),
        ("max", "all-optima", ["04,79", "12,37"]),
    ],
)
def test_an_optimisers_best_models_are_printed(cli, formula, name, wanted):
    code, out, err = cli("decode", ANSWERS / f"{formula}-2x2.opb", ANSWERS / f"{name}.out")
    canonical = [str(lacesat.Ground.parse(tile).canonical()) for tile in wanted]
    assert (code, out.split()) == (0, canonical)
    assert f"vertices {2 if formula == 'min' else 4} is the {formula}imum" in err


@pytest.mark.parametrize("name", ["smt-model.out", "name-value.sol"])
def test_a_model_in_another_form_is_told_which_are_read(cli, name):
    code, out, err = cli("decode", ANSWERS / "min-2x2.opb", ANSWERS / name)
    assert (code, out) == (2, "") and "a form that is not read" in err and "`v x1 -x2 x3`" in err


@pytest.mark.parametrize(
    "whole",
    [
        "s SATISFIABLE|v 1 -2|v 3 0|s SATISFIABLE|v 1 2|v 3 0|s SATISFIABLE|v -1 2|v 3 0|s UNSAT",
        "SAT|1 -2 3 0|SAT|1 2 3 0|SAT|-1 2 3 0|UNSAT",
        "1 -2 3|1 2 3|3 2 -1|s MODEL COUNT|3",
        "v 101|v 111|v 011|s SOLUTIONS 3",
    ],
)
def test_no_cut_list_passes_for_whole(whole):
    wanted, answer = parsed(whole)
    assert len(wanted) == 3 and answer.is_closed
    for end in range(len(whole)):
        try:
            models, answer = parsed(whole[:end])
        except InputError:
            continue
        assert models == wanted[: len(models)]
        assert not models or not answer.is_closed, whole[:end]


@pytest.mark.parametrize(
    "text, models, costs, is_optimal",
    [
        ("o 7|o -2|s OPTIMUM FOUND|v x1 -x2|v ~x3", [[1, -2, -3]], [7, -2], True),
        ("s OPTIMUM FOUND|o 1|v 1 -2 3|c oracle time: 0.1", [[1, -2, 3]], [1], True),
        ("o 1|s OPTIMUM FOUND|v 101", [[1, -2, 3]], [1], True),
        ("o 1|s SATISFIABLE|v 00|v 1", [[-1, -2, 3]], [1], False),
        ("o 3|v 111|o 2|v 110|s SATISFIABLE", [[1, 2, 3], [1, 2, -3]], [3, 2], False),
        ("s OPTIMUM FOUND|o 1|v 100|v 010|v", [[1, -2, -3], [-1, 2, -3]], [1], True),
        ("o 3", [], [3], False),
    ],
)
def test_the_answers_of_optimisers(text, models, costs, is_optimal):
    found, answer = parsed(text)
    assert (found, answer.costs, answer.is_optimal) == (models, costs, is_optimal)
    assert answer.status is (Status.SATISFIABLE if models else Status.UNKNOWN)


@pytest.mark.parametrize("model", ["x1 -x2", "10"])
def test_a_last_model_may_lack_the_variables_that_are_not_needed(model):
    assert list(Answer(["s OPTIMUM FOUND", f"v {model}"], "it", 2, 3)) == [[1, -2]]


def test_a_literal_alone_on_its_line_is_not_taken_for_bits():
    lines = "|".join(f"v {variable}" for variable in [*range(1, 12), 0])
    assert parsed(lines, 11)[0] == [list(range(1, 12))]


@pytest.mark.parametrize(
    "text, models, is_list, is_closed",
    [
        ("1 2 3|1 -2 3|s MODEL COUNT|2", 2, True, True),
        ("1 2 3|1 -2 3|s MODEL COUNT|3", 2, True, False),
        ("v 1 2 3 0|s SATISFIABLE|c Models : 1", 1, False, True),
        ("v 1 2 3 0|s SATISFIABLE|c Models : 1+", 1, False, False),
        ("v 1 2 3 0|s SATISFIABLE|c Models : 12", 1, True, False),
        ("s MODEL COUNT|0", 0, False, True),
        ("c nof models: 0", 0, False, True),
        ("SAT|1 2 3 0|SATISFIABLE|10", 1, False, False),  # MiniSat's two outputs, and its exit code
    ],
)
def test_what_a_solver_says_of_its_list(text, models, is_list, is_closed):
    found, answer = parsed(text)
    assert (len(found), answer.is_list, answer.is_closed) == (models, is_list, is_closed)
    assert answer.status is (Status.SATISFIABLE if models else Status.UNSATISFIABLE)


@pytest.mark.parametrize(
    "text, message",
    [
        ("v 10|s OPTIMUM FOUND", "is read as bits, and has only 2"),
        ("v 10|v 3 0", "'3 0' is not bits"),
        ("s OPTIMUM FOUND|v 01", "is read as bits, and has only 2"),
        ("New solution: 9| 0 0 0 1 0 0 1 0 0", "a form that is not read"),
        ("s OPTIMUM FOUND|v x1 -x2", "cut short"),
        ("s OPTIMUM FOUND|v x1 -x2 x", "line 2: 'x' is no literal"),
        ("v x1 x0 x2", "'x0' is no literal"),
        ("v 1 2|v 1 2 3 0", "an earlier model has no final 0"),
        ("v 1 2 3 0|v 1 2|v 1 -2 3 0", "a model has no final 0"),
        ("v 1 -1 0", "both 1 and -1"),
        ("1 2 3 0|1 2 3 four 0", "line 2: 'four' is no literal"),
        ("v 1 2 3 0|0.01/0.02 v 1 -2 3 0", "line 2: '0.01/0.02' is no literal"),
        ("v 1 2 3 0|s SOLUTIONS 2", "holds 1 models, but says that it has 2"),
        ("v 1 2 3 0|s UNSATISF", "cut short"),
        ("* #variable= 3 #constraint= 1", "is a formula"),
        pytest.param("v 1 " + "9" * 5000, "is no literal", id="long literal"),
        pytest.param("o " + "9" * 5000, "at most 100 digits", id="long cost"),
        pytest.param("s SOLUTIONS " + "9" * 5000, "at most 100 digits", id="long total"),
    ],
)
def test_answers_that_are_refused(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        parsed(text)


@needs_posix
@in_process
def test_a_solver_with_no_status_line_is_told_what_is_missing(cli):
    require("picosat")
    command = f"sh '{ANSWERS / 'models-no-status.sh'}'"
    code, out, err = cli("count", "2x2", "--encoding", "textbook", "--solver-command", command)
    assert (code, out) == (4, "") and "`s UNSATISFIABLE`" in err


@needs_posix
@pytest.mark.long
@in_process
def test_a_count_may_stand_under_a_heading():
    command = ["sh", ANSWERS / "count-under-heading.sh"]
    (trial,) = lacesat.compare("2x2", counter_commands=[command]).trials
    assert (trial.status, trial.count, trial.exact) == ("ok", 12, True)


@needs_posix
@pytest.mark.parametrize("ending, status", [("exit 0", "unread"), ("exit 1", "crash")])
@in_process
def test_a_counter_that_is_not_understood_is_quoted(ending, status):
    command = ["sh", "-c", f"echo Models: a dozen; echo; echo done; {ending}"]
    (trial,) = lacesat.compare("1x1", counter_commands=[command]).trials
    assert trial.status == status and "it said 'Models: a dozen', 'done'" in trial.detail


@pytest.mark.parametrize(
    "output, count",
    [
        ("s MODEL COUNT|12", (12, 0)),
        ("s SATISFIABLE|v 1 0|s SOLUTIONS 1", (1, 0)),
        ("s SATISFIABLE|v 1 0|s UNSATISFIABLE", None),
        ("# solutions|# END", None),
        ("c s exact arb int 12.5", None),
        ("c s exact arb int 1_2", None),
        ("c s exact arb int 1e-999999", None),
        pytest.param("s mc " + "9" * 5000, None, id="long"),
    ],
)
def test_the_lines_of_counters(output, count):
    assert count_in(output.split("|")) == count


def test_a_formula_without_projection_has_no_comment_after_its_p_line():
    """Sat4j 2.3.5 refuses such comments."""
    assert "c" not in cnf("2x2", projection="none").partition("\np cnf ")[2]
