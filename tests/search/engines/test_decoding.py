"""External solvers' answers."""

import functools
import gzip
import lzma
import subprocess
import sys

import pytest
from conftest import long, slow
from pysat.formula import CNF
from pysat.solvers import Minisat22

import lacesat

cnf = functools.cache(lacesat.cnf)


def models(formula, arcs):
    with Minisat22(bootstrap_with=CNF(from_string=formula)) as solver:
        while solver.solve():
            model = solver.get_model()
            solver.add_clause([-literal for literal in model[:arcs]])
            yield " ".join(map(str, model)) + " 0"


@pytest.fixture
def decode(cli, tmp_path):
    """Decodes against the DIMACS file and against the period, which must come to the same."""

    def call(period, answer, *flags, pack=bytes, **options):
        (tmp_path / "f").write_bytes(pack(cnf(period, **options).encode()))
        (tmp_path / "a").write_bytes(pack(answer.encode()))
        by_file = cli("decode", tmp_path / "f", tmp_path / "a", *flags)
        named = [word for key, value in options.items() for word in (f"--{key}", value)]
        assert cli("decode", period, tmp_path / "a", *flags, *named)[:2] == by_file[:2]
        return by_file

    return call


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lzma.compress])
@pytest.mark.parametrize(
    "form", ["SAT\n{}\n", "{}", "s SATISFIABLE\r\nv {}\r\n", "v {}\ns SOLUTIONS 1"]
)
def test_the_forms_of_an_answer(decode, form, pack):
    model = next(models(cnf("1x1", encoding="textbook"), 8))
    wanted = f"{next(lacesat.enumerate_grounds('1x1'))}\n"
    assert decode("1x1", form.format(model), pack=pack, encoding="textbook") == (0, wanted, "")


@pytest.mark.parametrize(
    "answer, code, message",
    [
        ("s UNKNOWN", 3, "unknown"),
        ("s INDETERMINATE", 3, "unknown"),
        ("c UNKNOWN", 3, "unknown"),
        ("INDET", 3, "unknown"),
        ("s SATISFIABLE", 3, "no model"),
        ("s UNSATISFIABLE", 0, "unsatisfiable"),
        ("UNSAT", 0, "unsatisfiable"),
        ("s SOLUTIONS 0", 0, "unsatisfiable"),
        ("p cnf 1 1\n1 0", 2, "is a formula"),
        ("v 0", 2, "does not fit"),
    ],
)
def test_answers_without_a_ground(decode, answer, code, message):
    outcome = decode("2x2", answer)
    assert outcome[:2] == (code, "") and message in outcome.err


@pytest.mark.parametrize(
    "theirs, ours, number",
    [
        long("2x2", "3x3", 6),
        long("3x2", "2x3", 1),
        long("3x3", "2x2", 1),
        slow("3x2", "2x3", 6),
        slow("3x3", "2x2", 6),
    ],
)
def test_the_answer_to_another_formula(decode, theirs, ours, number):
    arcs = 8 * lacesat.Period.parse(theirs).area
    for _, model in zip(range(number), models(cnf(theirs), arcs)):
        code, out, err = decode(ours, f"v {model}")
        assert (code, out) == (2, "") and "does not fit this formula" in err


def test_no_line_is_printed_before_a_misfit(decode):
    good = next(models(cnf("2x2"), 32))
    assert decode("2x2", f"v {good}\nv 1 2 3 0")[:2] == (2, "")
    code, out, _ = decode("2x2", f"v {good}\ns UNKNOWN")
    assert code == 3 and lacesat.verify(out)


def test_filtered_grounds_stand_where_the_design_does(decode):
    answer = "".join(f"v {model}\n" for model in models(cnf("2x3", matching="?8"), 48))
    listed = sorted(map(str, lacesat.enumerate_grounds("2x3", matching="?8")))
    assert sorted(decode("2x3", answer, "--filter", matching="?8").out.split()) == listed != []


def test_the_projection_lines():
    arcs = "1 2 3 4 5 6 7 8 0"
    assert f"c t pmc\nc p show {arcs}\nc ind {arcs}\n" in cnf("1x1")
    assert "c ind" not in cnf("1x1", projection="show")
    assert "c p show" not in cnf("1x1", projection="ind")


@pytest.mark.parametrize(
    "flags, grounds, warning",
    [
        ("--models=5", 5, "stopped after 5"),
        long("--models=0 -q1", 1, "printed 1 of the 12"),
        long("--models=0", 12, None),
    ],
)
def test_clasp_says_when_its_list_is_not_whole(decode, flags, grounds, warning):
    clasp = [sys.executable, "-m", "clingo", "--mode=clasp", *flags.split()]
    formula = cnf("2x2", encoding="textbook")
    answer = subprocess.run(clasp, input=formula, capture_output=True, text=True).stdout
    code, out, err = decode("2x2", answer, encoding="textbook")
    assert (code, len(out.split())) == (0, grounds)
    assert ("not the whole list" in err and warning in err) if warning else not err


def test_clasp_at_its_time_limit(decode):
    model = next(models(cnf("2x2"), 32))
    answer = f"v {model}\n*** Info : (clasp): INTERRUPTED by signal!\ns SATISFIABLE\n"
    code, out, err = decode("2x2", answer + "c TIME LIMIT     : 1\nc Models         : 1+\n")
    assert code == 0 and lacesat.verify(out) and "not the whole list" in err


def test_a_model_needs_no_final_zero_if_it_has_every_variable(decode):
    model = next(models(cnf("2x2"), 32))
    whole = decode("2x2", f"s SATISFIABLE\nv {model}")
    assert decode("2x2", f"s SATISFIABLE\nv {model[:-1]}\n") == whole and whole.out
    for cut in (model[:-3], model.rsplit(" ", 2)[0], " ".join(model.split()[:32])):
        code, out, err = decode("2x2", f"s SATISFIABLE\nv {cut}")
        assert (code, out) == (2, "") and "cut short" in err
