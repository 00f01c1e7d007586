"""The output of real solvers, counters and checkers. The files in answers/ are for 2x2 textbook."""

import functools
import re
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import grounds, in_process, needs_posix, require

import lacesat
from lacesat import InputError
from lacesat.backends.answer import Answer, Status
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
    """Return the final models of an answer whose lines are joined by |, and the answer."""
    answer = Answer(text.split("|"), "it")
    answer.is_whole = lambda model: len(model) == variables == max(map(abs, model))
    return [model for _, model in answer.final_models()], answer


@pytest.mark.parametrize("name", ["twelve-models", "plus-signs", "no-final-zeros"])
def test_a_whole_list_gives_the_twelve(cli, formula, name):
    code, out, err = cli("decode", formula, "--filter", ANSWERS / f"{name}.txt")
    assert code == 0 and are_all_twelve(out) and "warning" not in err
    assert ("no status line" in err) == (name != "no-final-zeros")


def test_a_list_that_was_cut_short_is_refused(cli, formula):
    code, out, err = cli("decode", formula, ANSWERS / "list-cut-short.txt")
    assert (code, out) == (2, "") and "cut short: it announces model 6" in err


@pytest.mark.parametrize("closing", ["", "s UNSATISFIABLE", "s SOLUTIONS 12"])
def test_a_list_without_its_closing_line_gets_a_warning(decode, closing):
    code, out, err = decode("".join(f"s SATISFIABLE\n{model}\n" for model in MODELS) + closing)
    assert code == 0 and are_all_twelve(out)
    assert err == "" if closing else "may not be the whole list" in err


@pytest.mark.parametrize(
    "whole",
    [
        "s SATISFIABLE|v 1 -2|v 3 0|s SATISFIABLE|v 1 2|v 3 0|s SATISFIABLE|v -1 2|v 3 0|s UNSAT",
        "SAT|1 -2 3 0|SAT|1 2 3 0|SAT|-1 2 3 0|UNSAT",
        "1 -2 3|1 2 3|3 2 -1|s MODEL COUNT|3",
        "v 101|v 111|v 011|s SOLUTIONS 3",
    ],
)
def test_no_cut_after_the_second_model_passes_for_whole(whole):
    wanted, answer = parsed(whole)
    assert len(wanted) == 3 and not (answer.shortfall or answer.is_open_ended)
    for end in range(len(whole)):
        try:
            models, answer = parsed(whole[:end])
        except InputError:
            continue
        assert models == wanted[: len(models)]
        assert len(models) < 2 or answer.is_open_ended, whole[:end]


@pytest.mark.parametrize(
    "text, models, cost, is_optimal",
    [
        ("o 7|o -2|s OPTIMUM FOUND|v x1 -x2|v ~x3", [[1, -2, -3]], -2, True),
        ("s OPTIMUM FOUND|o 1|v 1 -2 3|c oracle time: 0.1", [[1, -2, 3]], 1, True),
        ("o 1|s OPTIMUM FOUND|v 101", [[1, -2, 3]], 1, True),
        ("o 1|s SATISFIABLE|v 00|v 1", [[-1, -2, 3]], 1, False),
        ("v 1 2 3 0|o 3|v 1 -2 3 0|o 2|s OPTIMUM FOUND|c Models : 2", [[1, -2, 3]], 2, True),
        ("o 3|v 111|o 2|v 110|s SATISFIABLE", [[1, 2, -3]], 2, False),
        ("s OPTIMUM FOUND|o 1|v 100|v 010|v", [[1, -2, -3], [-1, 2, -3]], 1, True),
        ("o 3", [], 3, False),
    ],
)
def test_the_answers_of_optimisers(text, models, cost, is_optimal):
    found, answer = parsed(text)
    assert (found, answer.cost, answer.is_optimal) == (models, cost, is_optimal)
    assert answer.status is (Status.SATISFIABLE if models else Status.UNKNOWN)
    assert answer.shortfall is None


def test_a_literal_alone_on_its_line_is_not_taken_for_bits():
    lines = "|".join(f"v {variable}" for variable in [*range(1, 12), 0])
    assert parsed(lines, 11)[0] == [list(range(1, 12))]


@pytest.mark.parametrize(
    "text, models, shortfall",
    [
        ("1 2|1 -2 3|s MODEL COUNT|3", 2, None),  # the first stands for two models
        ("1 2 3|1 -2 3|s MODEL COUNT|3", 2, "it printed 2 of the 3 that it found"),
        ("s MODEL COUNT|0", 0, None),
        ("c nof models: 0", 0, None),
        ("SAT|1 2 3 0|SATISFIABLE|10", 1, None),  # MiniSat's two outputs, and its exit code
    ],
)
def test_what_a_solver_says_of_its_list(text, models, shortfall):
    found, answer = parsed(text)
    assert (len(found), answer.shortfall) == (models, shortfall)
    assert answer.status is (Status.SATISFIABLE if models else Status.UNSATISFIABLE)


@pytest.mark.parametrize(
    "text, message",
    [
        ("v 10|s OPTIMUM FOUND", "may be the literal 10 or 2 bits"),
        ("v 10|v 3 0", "may be the literal 10 or 2 bits"),
        ("s OPTIMUM FOUND|v 01", "has 2 bits"),
        ("s OPTIMUM FOUND|v 0110", "has 4 bits"),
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


@pytest.mark.long
def test_clasp_optimises_a_pseudo_boolean_formula():
    opb = "* #variable= 3 #constraint= 1\nmin: 1 x1 2 x2 3 x3;\n1 x1 1 x2 1 x3 >= 1;\n"
    clasp = [sys.executable, "-m", "clingo", "--mode=clasp", "--sign-def=pos", "--quiet=0"]
    output = subprocess.run(clasp, input=opb, capture_output=True, text=True).stdout
    models, answer = parsed(output.replace("\n", "|"))
    assert (models, answer.cost, answer.is_optimal) == ([[1, -2, -3]], 1, True)
    assert answer.models > 1 and not answer.shortfall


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
