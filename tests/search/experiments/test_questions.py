"""Comparisons that ask for one ground, an optimum or a sample, and the checks on them."""

import pytest
from conftest import in_process

import lacesat
from lacesat.search.experiments import compare, judge

pytestmark = in_process

DENSE = "for point in formula.points:\n        formula.add([formula.vertex(point)])"
NO_LONG_STEPS = "for point in formula.points:\n        formula.add([-formula.arc(*point, 0, 2)])"


@pytest.fixture
def variant(tmp_path):
    def make(family, body):
        source = f"def own(formula):\n    {body}\nown.symmetric = True"
        (tmp_path / "mine.py").write_text(source)
        (tmp_path / "mine.toml").write_text(f'{family} = "mine.py:own"')
        return tmp_path / "mine.toml"

    return make


@pytest.mark.parametrize(
    "options, answer, checker",
    [
        ({"find": True, "vertices": "..4"}, "found", "verifier"),
        ({"find": True, "vertices": "..3"}, "none", "backtrack"),
        ({"maximize": "largest-hole"}, "6", "backtrack"),
        ({"minimize": "pairs", "vertices": "..3"}, "none", "backtrack"),
    ],
)
def test_a_solver_that_is_not_incremental_answers_and_is_checked(options, answer, checker):
    (trial,) = lacesat.compare("2x3", solvers=["kissat404"], **options).trials
    assert (trial.status, trial.answer, trial.checked_by) == ("ok", answer, checker)
    assert trial.solver_seconds < trial.seconds


@pytest.mark.long
@pytest.mark.parametrize(
    "words, family, body, witness",
    [
        ("2x3 --find --vertices ..4", "horizontal", DENSE, "is missing"),
        ("2x3 --minimize vertices", "horizontal", DENSE, "the truth is 4; the ground"),
        ("2x3 --find --vertices 3", "degree", "pass", "is no ground"),
        ("2x3 --maximize vertices", "crossing", "pass", "is no ground"),
        ("3x3 --sample 6", "horizontal", NO_LONG_STEPS, "is missing"),
        ("2x3", "horizontal", "formula.add([-formula.arc(0, 0, 0, 1)])", "promises to be symm"),
        ("2x3 --find", "symmetry", DENSE, "rejects every image"),
    ],
)
def test_a_wrong_variant_is_wrong_under_each_question(variant, cli, words, family, body, witness):
    code, out, err = cli("compare", *words.split(), "--encodings", variant(family, body))
    assert code == 1 and " wrong " in out and witness in err


@pytest.mark.parametrize("options", [{"find": True, "vertices": "..4"}, {"minimize": "vertices"}])
def test_with_no_engine_to_check_it_only_a_rivals_ground_refutes(variant, monkeypatch, options):
    monkeypatch.setattr(judge, "quick_independent_engine", lambda *_: None)
    monkeypatch.setattr(compare, "require_sound", lambda *_: None)
    mine = variant("horizontal", DENSE)
    (alone,) = lacesat.compare("2x3", encodings=[mine], **options).trials
    assert (alone.status, alone.checked_by) == ("ok", "")
    wrong, right = lacesat.compare("2x3", encodings=[mine, "tuned"], **options).trials
    assert (wrong.status, right.status) == ("wrong", "ok") and right.ground in wrong.witness


def test_with_no_engine_to_check_it_a_list_with_a_model_that_is_no_lace_is_wrong(
    variant, monkeypatch
):
    monkeypatch.setattr(judge, "quick_independent_engine", lambda *_: None)
    (trial,) = lacesat.compare("2x2", encodings=[variant("conservation", "pass")]).trials
    assert trial.status == "wrong" and "is no ground" in trial.witness


@pytest.mark.parametrize(
    "ground, fault", [("11,11", "is no ground"), ("11,88", "breaks a constraint")]
)
def test_a_false_witness_is_wrong(monkeypatch, ground, fault):
    row = {"status": "ok", "seconds": 1, "peak_mb": 1, "count": 1, "ground": ground}
    monkeypatch.setattr(compare, "measure", lambda *_: row)
    (trial,) = lacesat.compare("2x2", find=True, vertices=2).trials
    assert trial.status == "wrong" and fault in trial.witness


@pytest.mark.long
def test_a_sample_is_the_same_for_each_method_and_estimates_the_whole():
    options = {"encodings": ["tuned", "textbook"], "engines": ["propagate"], "seeds": [0, 1]}
    trials = lacesat.compare("3x3", sample=4, **options).trials
    assert [trial.engine for trial in trials] == ["sat"] * 2 + ["propagate"] * 2
    assert len({(t.status, t.count, t.digest, t.checked_by) for t in trials}) == 1
    first = trials[0]
    assert (first.status, first.checked_by) == ("ok", "rows") and 0 < first.count < 274
    assert first.whole_count == pytest.approx(274, rel=0.1)
    assert first.whole_seconds > first.solver_seconds


def test_a_folder_keeps_the_questions_of_one_period_apart(tmp_path, monkeypatch):
    monkeypatch.setattr("lacesat.search.experiments.report.write_results", lambda *_: None)
    questions = [{}, {"find": True}, {"minimize": "pairs"}, {"maximize": "pairs"}]
    options = {"solvers": ["cadical195"], "out": tmp_path}
    answers = [lacesat.compare("2x2", **each, **options).trials[0].answer for each in questions]
    assert answers == ["12", "found", "1", "4"]
