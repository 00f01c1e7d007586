"""OPB and WCNF: real solvers answer them, and `decode` reads those answers."""

import re
import subprocess
import sys

import pytest
from conftest import edit, grounds, in_process, long
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

import lacesat
from lacesat import InputError, SearchTimeout
from lacesat.search.problem.objective import MEASURES

pytestmark = in_process
RC2_COMMAND = [sys.executable, "-m", "pysat.examples.rc2", "-vv"]
CLASP = [sys.executable, "-m", "clingo", "--mode=clasp"]


def export(folder, period, format, **options):
    (path := folder / f"formula.{format}").write_text(lacesat.cnf(period, format=format, **options))
    return path


def answered(formula, command):
    output = subprocess.run([*command, formula], capture_output=True, timeout=120).stdout
    (path := formula.with_suffix(".out")).write_bytes(output)
    return path


def best(period, goal, measure):
    return (min if goal == "minimize" else max)(map(MEASURES[measure].of, grounds(period)))


def rc2_answer(formula):
    """Return RC2's cost, and its model as a line of bits."""
    with RC2(WCNF(from_file=str(formula))) as solver:
        model = solver.compute()
        return solver.cost, "".join("01"[literal > 0] for literal in model)


@pytest.mark.parametrize("measure", MEASURES)
@pytest.mark.parametrize("goal", ["minimize", "maximize"])
def test_rc2_finds_each_optimum(cli, tmp_path, goal, measure):
    formula = export(tmp_path, "2x2", "wcnf", **{goal: measure})
    cost, bits = rc2_answer(formula)
    (tmp_path / "answer").write_text(f"o {cost}\ns OPTIMUM FOUND\nv {bits}\n")
    code, out, err = cli("decode", formula, tmp_path / "answer")
    value = best("2x2", goal, measure)
    assert code == 0 and MEASURES[measure].of(lacesat.Ground.parse(out.strip())) == value
    assert f"the solver says that {measure} {value} is the {goal[:3]}imum" in err


@pytest.mark.parametrize(
    ("format", "command", "goal", "measure"),
    [
        long("opb", CLASP, "minimize", "vertices"),
        long("opb", CLASP, "maximize", "largest-hole"),
        long("opb", [*CLASP, "--quiet=0"], "maximize", "pairs"),
        long("wcnf", RC2_COMMAND, "maximize", "hole-kinds"),
        long("wcnf", [*RC2_COMMAND, "--vnew"], "minimize", "vertices"),
    ],
)
def test_the_programs_answers_are_decoded(tmp_path, format, command, goal, measure):
    formula = export(tmp_path, "2x4", format, **{goal: measure})
    (ground,) = lacesat.decode(formula, answered(formula, command))
    assert lacesat.verify(ground) and MEASURES[measure].of(ground) == best("2x4", goal, measure)


@pytest.mark.long
@pytest.mark.parametrize(
    ("period", "options"),
    [("2x3", {}), ("3x1", {"pairs": "..1"}), ("2x3", {"vertices": "4..5", "pairs": "3.."})],
)
def test_the_models_of_opb_are_the_grounds(tmp_path, period, options):
    formula = export(tmp_path, period, "opb", encoding="textbook", **options)
    found = lacesat.decode(formula, answered(formula, [*CLASP, "--models=0", "--quiet=0"]))
    assert sorted(map(str, found)) == sorted(map(str, lacesat.enumerate_grounds(period, **options)))


@pytest.mark.parametrize("period", ["1x1", "2x3"])
def test_opb_keeps_to_the_competitions_grammar(period):
    text = lacesat.cnf(period, format="opb24", maximize="pairs", steps="motzkin")
    first, *rest = text.splitlines()
    objective, *rows = (line for line in rest if line[0] != "*")
    terms = r"([-+][1-9][0-9]* x[1-9][0-9]* )+"
    assert re.fullmatch(f"min: {terms};", objective)
    assert all(re.fullmatch(f"{terms}>?= -?[0-9]+ ;", row) for row in rows)
    variables = len(set(re.findall("x[0-9]+", "".join(rows))))
    equations = sum(" = " in row for row in rows)
    sizes = f"#variable= {variables} #constraint= {len(rows)} #equal= {equations}"
    assert re.fullmatch(rf"\* {sizes} intsize= [0-9]+", first)
    assert equations == {"1x1": 3, "2x3": 13}[period]  # two at each point, and conservation


@pytest.mark.parametrize("format", ["dimacs", "opb", "wcnf"])
def test_the_header_names_the_vertices(format):
    text = lacesat.cnf("2x3", format=format)
    named = re.findall(r"^[c*] vertex ([0-9]+) ([0-9]+) ([0-9]+)$", text, re.MULTILINE)
    assert len({variable for variable, *_ in named}) == len({tuple(p) for _, *p in named}) == 6
    first = named[0][0]  # the arc 1 leaves (0, 0), so it implies that point's vertex
    assert f"-1 x1 +1 x{first} >= 0 ;" in text or f"-1 {first} 0\n" in text


def test_false_answers_are_refused_and_unproved_ones_say_so(tmp_path):
    formula, answer = export(tmp_path, "2x2", "wcnf", maximize="vertices"), tmp_path / "answer"
    cost, bits = rc2_answer(formula)
    answer.write_text(f"o {cost}\ns SATISFIABLE\nv {bits}\n")
    stream = lacesat.decode(formula, answer)
    assert lacesat.verify(next(stream))
    with pytest.raises(SearchTimeout, match="vertices 4 is not proved to be the maximum"):
        next(stream)
    for text, message in [
        (
            f"o {cost + 1}\ns OPTIMUM FOUND\nv {bits}\n",
            "stands for vertices 3, but its model has 4",
        ),
        (f"o {cost}\ns OPTIMUM FOUND\nv {'1' * len(bits)}\n", "does not satisfy it"),
    ]:
        answer.write_text(text)
        with pytest.raises(InputError, match=message):
            next(lacesat.decode(formula, answer))


def test_a_model_that_breaks_only_a_linear_constraint_is_refused(tmp_path):
    crowded = max(grounds("2x2"), key=lambda ground: len(ground.arcs))
    for bound, fits in (("4", True), ("..3", False)):
        formula = export(tmp_path, "2x2", "opb", vertices=bound)
        arcs = re.findall(r"\* arc ([0-9]+) (.*)", formula.read_text())
        true = [f"x{v}" for v, arc in arcs if tuple(map(int, arc.split())) in crowded.arcs]
        (tmp_path / "answer").write_text(f"v {' '.join(true)}\ns SATISFIABLE\n")
        if fits:
            assert list(lacesat.decode(formula, tmp_path / "answer")) == [crowded]
        else:
            with pytest.raises(InputError, match="does not satisfy it"):
                next(lacesat.decode(formula, tmp_path / "answer"))


@pytest.mark.parametrize("format", ["dimacs", "opb24", "wcnf"])
@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda lines: lines[:-3], "is cut short: 3 line"),
        (lambda lines: [*lines[:-1], lines[-1][:-2]], "is cut short|is damaged"),
        (lambda lines: [*lines, "p cnf 99999999999 1"], "is damaged"),
        (lambda lines: [*lines, lines[-1].replace("1", "9999999")], "is damaged"),
        (lambda lines: ["c lacesat-cnf 1 " + "[" * 5000], "the header is damaged"),
    ],
)
def test_a_damaged_formula_is_refused(tmp_path, format, change, message):
    edit(formula := export(tmp_path, "1x2", format), change)
    (tmp_path / "answer").write_text("s UNSATISFIABLE\n")
    with pytest.raises(InputError, match=message):
        list(lacesat.decode(formula, tmp_path / "answer"))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--minimize pairs", "give --format opb or --format wcnf"),
        ("--format lp", "unknown format"),
        ("--format opb --cubes", "need DIMACS"),
        ("--format wcnf --projection ind", "need DIMACS"),
        ("--format wcnf --minimize pairs --encoding lazy", "leaves a property out"),
    ],
)
def test_options_that_a_format_cannot_honour(cli, words, message):
    code, out, err = cli("cnf", "2x2", *words.split())
    assert (code, out) == (2, "") and message in err
