"""External solvers' answers."""

import functools
import gzip
import lzma
import subprocess
import sys

import pytest
from conftest import grounds, in_process, long
from pysat.formula import CNF
from pysat.solvers import Minisat22

import lacesat
from lacesat.errors import WrongVariant

pytestmark = in_process
cnf = functools.cache(lacesat.cnf)


def models(formula, arcs):
    with Minisat22(bootstrap_with=CNF(from_string=formula)) as solver:
        while solver.solve():
            model = solver.get_model()
            solver.add_clause([-literal for literal in model[:arcs]])
            yield " ".join(map(str, model)) + " 0"


@functools.cache
def every_model(period, **options):
    """Return the `v` lines of a formula's models, one for each set of arcs."""
    arcs = 8 * lacesat.Period.parse(period).area
    return [f"v {model}\n" for model in models(cnf(period, **options), arcs)]


def listed(period, **options):
    return sorted(map(str, lacesat.enumerate_grounds(period, **options)))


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


@pytest.mark.parametrize(
    "form, pack",
    [
        ("SAT\n{}\n", bytes),
        ("{}", gzip.compress),
        ("s SATISFIABLE\r\nv {}\r\n", lzma.compress),
        ("v {}\ns SOLUTIONS 1", bytes),
    ],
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
    ],
)
def test_answers_without_a_ground(decode, answer, code, message):
    outcome = decode("2x2", answer)
    assert outcome[:2] == (code, "") and message in outcome.err


@pytest.mark.parametrize("theirs, ours", [("2x1", "1x2"), ("2x2", "1x2"), long("3x2", "2x3")])
def test_the_answer_to_another_formula(decode, theirs, ours):
    code, out, err = decode(ours, "".join(every_model(theirs)[:3]))
    assert (code, out) == (2, "") and "does not fit this formula" in err


def test_no_line_is_printed_before_a_misfit(decode):
    good = every_model("2x2")[0]
    assert decode("2x2", f"{good}v 1 2 3 0", encoding="tuned")[:2] == (2, "")
    code, out, _ = decode("2x2", f"{good}s UNKNOWN")
    assert code == 3 and lacesat.verify(out)


@pytest.mark.parametrize(
    "period, options",
    [
        ("2x3", {"encoding": "lazy"}),
        ("2x3", {}),
        ("2x2", {"symmetry": "p1"}),
        ("2x2", {"matching": "?8"}),
        ("4x2", {"lattice": "triangular"}),
    ],
)
def test_all_models_give_each_wanted_ground_once(cli, tmp_path, period, options):
    (tmp_path / "f").write_text(formula := cnf(period, **options))
    arcs = formula.count("\nc arc ") - 1
    lines = [f"v {model}\n" for model in models(formula, arcs)]
    (tmp_path / "a").write_text("".join(lines * 2))
    code, out, err = cli("decode", tmp_path / "f", tmp_path / "a")
    assert (code, sorted(out.split())) == (0, listed(period, **options))
    assert err == "" if out else "there is no such ground" in err


def test_no_filter_prints_each_model_as_it_is(decode):
    lines = every_model("2x2", encoding="lazy")
    code, out, _ = decode("2x2", "".join(lines * 2), "--no-filter", encoding="lazy")
    printed = out.splitlines()
    assert (code, len(printed), len(set(printed))) == (0, 2 * len(lines), len(lines))
    assert sum(map(bool, map(lacesat.verify, set(printed)))) == 58


def test_one_model_gives_its_ground_in_any_position(cli, tmp_path):
    (tmp_path / "f").write_text(cnf("2x2"))
    found = set()
    for line in every_model("2x2"):
        (tmp_path / "a").write_text(f"s SATISFIABLE\n{line}")
        (ground,) = lacesat.decode(tmp_path / "f", tmp_path / "a")
        found.add(ground)
    assert found == set(grounds("2x2"))


@pytest.mark.parametrize("number, closing", [(1, "s SATISFIABLE"), (5, ""), (5, "c Models : 5+")])
def test_unwanted_models_do_not_show_that_there_is_no_ground(decode, number, closing):
    answer = "".join(every_model("2x2", symmetry="p1")[:number]) + closing
    code, out, err = decode("2x2", answer, symmetry="p1")
    assert (code, out) == (3, "") and "but another may be" in err


def test_a_period_stands_for_any_shipped_recipe(cli, tmp_path):
    (tmp_path / "a").write_text("".join(every_model("1x2", encoding="textbook")))
    code, out, _ = cli("decode", "1x2", tmp_path / "a", "--filter")
    assert (code, sorted(out.split())) == (0, listed("1x2"))


def test_a_period_does_not_do_for_an_optimiser(cli, tmp_path):
    (tmp_path / "a").write_text(f"{every_model('2x2')[0]}o 4\ns OPTIMUM FOUND")
    code, out, err = cli("decode", "2x2", tmp_path / "a")
    assert (code, out) == (2, "") and "give the formula's file" in err


def own_recipe(folder, family, body):
    (folder / "mine.py").write_text(f"def own(f):\n    {body}\nown.symmetric = True\n")
    (path := folder / f"{family}.toml").write_text(f'version = 1\n{family} = "mine.py:own"\n')
    return str(path)


def test_a_lazy_check_of_the_users_is_run_or_asked_for(cli, tmp_path):
    no_long_steps = "lambda arcs: [[-f.arc(*arc)] for arc in arcs if 2 in (abs(arc.dx), arc.dy)]"
    recipe = own_recipe(tmp_path, "horizontal", f"f.add_lazy({no_long_steps})")
    formula, answer = tmp_path / "f", tmp_path / "a"
    formula.write_text(lacesat.cnf("2x2", encoding=recipe))
    answer.write_text("".join(every_model("2x2")))
    wanted = listed("2x2", encoding=recipe)
    assert 0 < len(wanted) < 12
    for given in (formula, "2x2"):
        code, out, _ = cli("decode", given, answer, "--encoding", recipe)
        assert (code, sorted(out.split())) == (0, wanted)
    for flags, message in [([], "give its recipe"), (["--encoding", "lazy"], "was made with")]:
        code, out, err = cli("decode", formula, answer, *flags)
        assert (code, out) == (2, "") and message in err
    with pytest.raises(lacesat.InputError, match="leaves a property out"):
        lacesat.cnf("2x2", encoding=recipe, format="opb", minimize="pairs")


def test_symmetry_breaking_may_keep_any_image(cli, tmp_path):
    """This keeps an image with no vertex at the origin, where the canonical one has a vertex."""
    body = "for p in f.points: f.add([-f.vertex((0, 0)), f.vertex(p)])"
    text = lacesat.cnf("2x2", encoding=own_recipe(tmp_path, "symmetry", body), cubes=True)
    rows = [line.split()[:-1] for line in text.partition("p inccnf\n")[2].splitlines()]
    answer = []
    with Minisat22([list(map(int, row)) for row in rows if row[0] != "a"]) as solver:
        for cube in (list(map(int, row[1:])) for row in rows if row[0] == "a"):
            while solver.solve(cube):
                answer.append(f"v {' '.join(map(str, solver.get_model()))} 0\n")
                solver.add_clause([-literal for literal in solver.get_model()[:32]])
    (tmp_path / "f").write_text(text)
    (tmp_path / "a").write_text("".join(answer))
    code, out, _ = cli("decode", tmp_path / "f", tmp_path / "a")
    assert (code, sorted(out.split())) == (0, listed("2x2"))
    (tmp_path / "a").write_text("".join(answer[:-1]))
    assert cli("decode", tmp_path / "f", tmp_path / "a").code == 3


def test_symmetry_breaking_that_loses_a_ground_is_not_exported(tmp_path):
    recipe = own_recipe(tmp_path, "symmetry", "f.add([-f.vertex((0, 0))])")
    with pytest.raises(WrongVariant):
        lacesat.cnf("2x2", encoding=recipe)


def test_what_a_loose_encoding_lets_through_is_dropped(cli, tmp_path):
    formula = lacesat.cnf("2x2", encoding=own_recipe(tmp_path, "connectivity", "pass"))
    lines = [f"v {model}\n" for model in models(formula, 32)]
    (tmp_path / "f").write_text(formula)
    (tmp_path / "a").write_text("".join(lines))
    code, out, _ = cli("decode", tmp_path / "f", tmp_path / "a")
    assert len(lines) > 58 and (code, sorted(out.split())) == (0, listed("2x2"))


def test_an_optimum_is_unproved_beside_a_model_that_is_no_lace(cli, tmp_path):
    recipe = own_recipe(tmp_path, "connectivity", "pass")
    (tmp_path / "f").write_text(lacesat.cnf("1x1", encoding=recipe, format="opb", minimize="pairs"))
    lace = " ".join(every_model("1x1")[0].split()[:9])
    (tmp_path / "a").write_text(f"{lace} 0\nv -1 0\ns OPTIMUM FOUND")
    code, out, err = cli("decode", tmp_path / "f", tmp_path / "a")
    assert code == 3 and lacesat.verify(out) and "no lace" in err


def test_the_projection_lines():
    arcs = "1 2 3 4 5 6 7 8 0"
    assert f"c t pmc\nc p show {arcs}\nc ind {arcs}\n" in cnf("1x1")
    assert "c ind" not in cnf("1x1", projection="show")
    assert "c p show" not in cnf("1x1", projection="ind")
    assert "c t pmc" not in cnf("2x2", encoding="textbook", projection="show")
    assert "c t pmc" in cnf("2x2", encoding="textbook", symmetry="p2")


@pytest.mark.parametrize(
    "flags, code, number",
    [long("--models=5", 3, 5), long("--models=0 -q1", 3, 1), long("--models=0", 0, 12), ("", 0, 1)],
)
def test_clasp_says_when_its_list_is_not_whole(decode, flags, code, number):
    clasp = [sys.executable, "-m", "clingo", "--mode=clasp", *flags.split()]
    formula = cnf("2x2", encoding="textbook")
    answer = subprocess.run(clasp, input=formula, capture_output=True, text=True).stdout
    outcome = decode("2x2", answer, encoding="textbook")
    assert (outcome.code, len(outcome.out.split())) == (code, number)
    assert "there may be more" in outcome.err if code else not outcome.err


def test_clasp_at_its_time_limit(decode):
    answer = f"{every_model('2x2')[0]}*** Info : (clasp): INTERRUPTED by signal!\ns SATISFIABLE\n"
    code, out, err = decode("2x2", answer + "c TIME LIMIT     : 1\nc Models         : 1+\n")
    assert code == 3 and lacesat.verify(out) and "there may be more" in err


def test_a_model_needs_no_final_zero_if_it_has_every_arc(decode):
    words = every_model("2x2")[0].split()
    whole = decode("2x2", " ".join(words))
    assert decode("2x2", " ".join(words[:33])) == whole and whole.out
    for cut in (" ".join(words[:32]), " ".join(words[:33])[:-1]):
        code, out, err = decode("2x2", cut)
        assert (code, out) == (2, "") and "cut short" in err
