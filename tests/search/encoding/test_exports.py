"""OPB and WCNF: real solvers answer them, and `decode` reads those answers."""

import re
import subprocess
import sys

import pytest
from conftest import ROOT, edit, grounds, in_process, long
from pysat.examples.rc2 import RC2
from pysat.formula import CNF, WCNF
from pysat.solvers import Minisat22

import lacesat
from lacesat import InputError, SearchTimeout
from lacesat.search.encoding.constraints import exact_group
from lacesat.search.encoding.files.dimacs import DECIDED_BY_ARCS
from lacesat.search.encoding.files.formula_file import read_formula
from lacesat.search.problem.objective import MEASURES

pytestmark = in_process
RC2_COMMAND = [sys.executable, "-m", "pysat.examples.rc2", "-vv"]
CLASP = [sys.executable, "-m", "clingo", "--mode=clasp"]
RELEASED = ROOT / "tests" / "stored" / "6b5e989" / "formulas"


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
@pytest.mark.parametrize("goal, format", [("minimize", "wcnf"), ("maximize", "wcnf21")])
def test_rc2_finds_each_optimum(cli, tmp_path, goal, format, measure):
    formula = export(tmp_path, "2x2", format, **{goal: measure})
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
        long("wcnf21", [*CLASP, "--quiet=0"], "maximize", "pairs"),
        long("wcnf", [*RC2_COMMAND, "--vnew"], "minimize", "vertices"),
    ],
)
def test_the_programs_answers_are_decoded(tmp_path, format, command, goal, measure):
    formula = export(tmp_path, "2x4", format, **{goal: measure})
    (ground,) = lacesat.decode(formula, answered(formula, command))
    assert lacesat.verify(ground) and MEASURES[measure].of(ground) == best("2x4", goal, measure)


def test_wcnf21_has_the_sizes_and_the_hard_weight_on_its_p_line():
    text = lacesat.cnf("2x2", format="wcnf21", minimize="vertices")
    sizes, *rows = (line.split() for line in text.partition("\np wcnf ")[2].splitlines())
    variables = max(abs(int(word)) for row in rows for word in row[1:])
    assert sizes == [str(variables), str(len(rows)), "5"]
    assert [row[0] for row in rows] == ["5"] * (len(rows) - 4) + ["1"] * 4


def test_the_optimum_under_a_symmetry_has_exactly_that_group(cli, tmp_path):
    formula = export(tmp_path, "2x2", "opb", symmetry="p2", minimize="vertices")
    assert "wanted symmetry" not in formula.read_text()
    code, out, err = cli("decode", formula, answered(formula, CLASP))
    assert code == 0 and "vertices 4 is the minimum" in err
    assert out.strip() in map(str, lacesat.enumerate_grounds("2x2", symmetry="p2"))


def test_past_the_limit_of_the_exact_group_the_header_says_so(monkeypatch):
    monkeypatch.setattr(exact_group, "MAX_POINTS", 3)
    assert "wanted symmetry" in lacesat.cnf("2x2", format="opb", symmetry="p2", minimize="pairs")


def saved_models(folder, formula, status):
    """Write the arcs of all a formula's models as an answer."""
    problem, body, _, _ = read_formula(iter(formula.read_text().splitlines()), "it")
    found = []
    with Minisat22(bootstrap_with=body.clauses) as solver:
        while solver.solve():
            found.append(solver.get_model()[: 8 * problem.period.area])
            solver.add_clause([-literal for literal in found[-1]])
    lines = [f"v {' '.join(map(str, model))} 0\n" for model in found]
    (path := folder / "answer").write_text("".join([*lines, status]))
    return path


@pytest.mark.parametrize("name", ["textbook.cnf", "cubes.icnf", "most-pairs.wcnf"])
def test_a_released_formula_is_decoded(tmp_path, name):
    is_optimum = name.endswith("wcnf")
    answer = saved_models(tmp_path, RELEASED / name, "s OPTIMUM FOUND" if is_optimum else "")
    most = best("1x2", "maximize", "pairs")
    wanted = {g for g in grounds("1x2") if not is_optimum or MEASURES["pairs"].of(g) == most}
    assert set(lacesat.decode(RELEASED / name, answer)) == wanted


def arcs_line(formula, tile):
    """Return the `v` line that has the true arcs of a tile."""
    arcs = re.findall(r"[*c] arc ([0-9]+) (.*)", formula.read_text())
    wanted = lacesat.Ground.parse(tile).arcs
    true = [f"x{v}" for v, arc in arcs if tuple(map(int, arc.split())) in wanted]
    return f"v {' '.join(true)} 0\n"


def test_a_released_opb24_is_decoded(tmp_path):
    formula, ground = RELEASED / "most-pairs.opb24", grounds("1x2")[0]
    (tmp_path / "answer").write_text(arcs_line(formula, str(ground)) + "s OPTIMUM FOUND")
    assert list(lacesat.decode(formula, tmp_path / "answer")) == [ground]


@pytest.mark.parametrize(
    "tiles, out, message",
    [
        (["-O,E-"], "", "the minimum is unknown"),
        (["22,22", "-O,E-"], "22,22\n", "vertices 4 is not proved to be the minimum"),
    ],
)
def test_a_bound_is_not_called_the_optimum(cli, tmp_path, tiles, out, message):
    """This released formula also admits larger groups than p2, such as the pmg of -O,E-."""
    formula = RELEASED / "p2-fewest.opb"
    lines = [arcs_line(formula, tile) for tile in tiles]
    (tmp_path / "answer").write_text("".join([*lines, "s OPTIMUM FOUND"]))
    outcome = cli("decode", formula, tmp_path / "answer")
    assert outcome[:2] == (3, out) and message in outcome.err


@pytest.mark.parametrize(
    "family, variant",
    [(family, variant) for family, names in DECIDED_BY_ARCS.items() for variant in sorted(names)],
)
def test_a_formula_that_asks_for_no_projection_needs_none(family, variant):
    """Two copies of the formula that share the arcs cannot differ in any other variable."""
    text = lacesat.cnf("2x3", encoding=lacesat.load_recipe("textbook", **{family: variant}))
    assert "c t pmc" not in text
    formula, arcs = CNF(from_string=text), 48
    others = range(arcs + 1, formula.nv + 1)
    twin = {sign * v: sign * (v + formula.nv) for v in others for sign in (1, -1)}
    with Minisat22(bootstrap_with=formula) as solver:
        solver.append_formula([twin.get(x, x) for x in clause] for clause in formula.clauses)
        assert solver.solve() and not any(solver.solve([v, -twin[v]]) for v in others)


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
    answer.write_text(f"o {cost}\ns OPTIMUM FOUND\nv {'1' * len(bits)}\n")
    with pytest.raises(InputError, match="does not satisfy it"):
        next(lacesat.decode(formula, answer))


def test_a_model_is_not_the_optimum_if_the_solver_had_a_lower_cost(cli, tmp_path):
    """With --opt-mode=enum, clasp prints every cost, but by default only its last model."""
    formula = export(tmp_path, "2x2", "opb", minimize="vertices")
    (tmp_path / "answer").write_text(f"o 2\no 4\n{arcs_line(formula, '22,22')}s OPTIMUM FOUND")
    code, out, err = cli("decode", formula, tmp_path / "answer")
    assert (code, out) == (3, "22,22\n") and "reached a better value" in err


def test_a_model_that_breaks_only_a_linear_constraint_is_refused(tmp_path):
    crowded = max(grounds("2x2"), key=lambda ground: len(ground.arcs))
    for bound, fits in (("4", True), ("..3", False)):
        formula = export(tmp_path, "2x2", "opb", vertices=bound)
        (tmp_path / "answer").write_text(arcs_line(formula, str(crowded)))
        if fits:
            assert list(lacesat.decode(formula, tmp_path / "answer")) == [crowded]
        else:
            with pytest.raises(InputError, match="does not satisfy it"):
                next(lacesat.decode(formula, tmp_path / "answer"))


@pytest.mark.parametrize("format", ["dimacs", "opb24", "wcnf", "wcnf21"])
@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda lines: lines[:-3], "is cut short: 3 line"),
        (lambda lines: lines[:5], "is cut short"),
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
