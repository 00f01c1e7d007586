"""Variants in a user's own file: running them, their errors, and results that stay true."""

import json
import re
import textwrap

import pytest
from conftest import ROOT, default_tally, grounds, in_process, long
from dask_cluster import cluster

import lacesat
from lacesat import InputError, WrongVariant
from lacesat.search.encoding import recipe as recipes
from lacesat.search.encoding.identity import variants_hash
from lacesat.search.engines.sat import soundness
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import torus_of

NO_LONG_STEPS = "for x, y in f.points: f.add([-f.arc(x, y, 0, 2)])"
"""A body for `horizontal` that loses 73 of the 274 grounds of 3x3."""
NOTHING = "pass"
PLUGINS = ROOT / "tests" / "search" / "encoding" / "plugins"
LAZY = """
    def check(arcs):
        return [[-f.arc(*arc)] for arc in arcs if arc.step == {}]
    f.add_lazy(check)
"""
ONE_GROUND = """
    import lacesat
    for arc in lacesat.Ground.parse("3174,-278,B861,6648").arcs:
        f.add([f.arc(*arc)])
"""
"""A body that keeps one ground of 4x4, in one position. Chance does not come near it."""


@pytest.fixture
def plugin(tmp_path):
    """Writes mine.py with this body for its function, and returns the recipe that names it."""

    def write(family, body, symmetric=True, name="mine.py:own"):
        lines = textwrap.indent(textwrap.dedent(body).strip(), "    ")
        promise = "own.symmetric = True" if symmetric else ""
        (tmp_path / "mine.py").write_text(f"def own(f):\n{lines}\n{promise}\n")
        (tmp_path / "mine.toml").write_text(f'{family} = "{name}"')
        return tmp_path / "mine.toml"

    return write


@pytest.fixture
def ladder(tmp_path, cli):
    assert cli("examples", "plugin", "-o", tmp_path / "plugin.toml").code == 0
    return tmp_path / "mine.toml"


@pytest.mark.parametrize("period", ["1x1", "1x2", "2x1", "2x3", long("3x3"), long("3x4")])
def test_the_example_is_right(ladder, period):
    assert lacesat.tally(period, encoding=ladder, jobs=2).digest == default_tally(period).digest


def test_the_example_never_overwrites_an_edit(ladder, cli, tmp_path):
    (tmp_path / "mine.py").write_text("# mine")
    code, _, err = cli("examples", "plugin", "-o", tmp_path / "other.toml")
    assert code == 2 and "mine.py is there already" in err
    assert (tmp_path / "mine.py").read_text() == "# mine" and not (tmp_path / "other.toml").exists()
    assert cli("examples", "plugin", "-o", ladder).code == 2


@pytest.mark.long
def test_a_worker_on_a_cluster_needs_no_copy_of_the_file(ladder, tmp_path):
    recipe = lacesat.load_recipe(ladder)
    (tmp_path / "mine.py").unlink()
    with cluster(tmp_path, 2) as (address, _):
        assert lacesat.count("2x5", encoding=recipe, scheduler=address) == 542


def test_a_module_and_what_it_imports_are_read_afresh(plugin, tmp_path):
    recipe = plugin("horizontal", "import beside; beside.go(f)", name="mine:own")
    for body, count in ((NOTHING, 274), (NO_LONG_STEPS, 201)):
        (tmp_path / "beside.py").write_text(f"def go(f):\n    {body}")
        assert lacesat.count("3x3", encoding=recipe) == count


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows(plugin, tmp_path, encoding):
    recipe = plugin("horizontal", NOTHING)
    (tmp_path / "mine.py").write_bytes("# é\r\ndef own(f):\r\n    pass\r\n".encode(encoding))
    assert lacesat.count("2x2", encoding=recipe) == 12


def test_without_its_promise_a_variant_is_tried_on_every_image(plugin, cli):
    recipe = plugin("horizontal", "print('hello'); f.add([f.arc(1, 2, 2, 0)])", symmetric=False)
    code, out, err = cli("count", "3x3", "--encoding", recipe)
    assert (code, int(out)) == (0, lacesat.count("3x3", clauses=[[lacesat.Arc(1, 2, 2, 0)]]))
    assert err.count("own.symmetric = True") == 1 and "hello" in err


@pytest.mark.parametrize("search", ["cubes", long("single")])
def test_symmetry_may_be_broken_in_part(plugin, search):
    body = "own, *images = f.images(1)\nfor image in images: f.add([own[0], -image[0]])"
    recipe = lacesat.load_recipe(plugin("symmetry", body, symmetric=False), search=search)
    tally = lacesat.tally("2x4", encoding=recipe)
    assert tally.digest == default_tally("2x4").digest and tally.statistics["models"] > 126


@pytest.mark.parametrize(
    "body, message",
    [
        ("x = 1\nx / 0", r"mine.py, line 3: ZeroDivisionError: division by zero\n    x / 0"),
        ("f.add([1)", r"mine.py, line 2: SyntaxError.*\n    f.add\(\[1\)"),
        ("f.add([1, 0])", r"line 2: 0 is no literal"),
        ("f.add([10**6])", r"line 2: 1000000 is no literal"),
        ("f.add([[1]])", r"line 2: TypeError|line 2: a clause is a list of whole numbers"),
        ("f.arc(0, 0, 5, 5)", r"line 2: the step \(5,5\)"),
        ("f.at_most([1, 2, 3, 4, 5], 2, 'ladder')", r"line 2: .*those that can"),
        ("raise SystemExit(0)", r"line 2: SystemExit"),
        ("yield [1]", r"neither return nor yield"),
        ("f.add_lazy(lambda arcs: {}[1])", r"line 2: KeyError"),
        ("f.add_lazy(lambda arcs: [1, -2])", r"a list of clauses"),
        ("f.add_lazy(lambda arcs: [[1, -1]])", r"would never end"),
    ],
)
def test_an_error_shows_the_users_own_line(plugin, cli, body, message):
    code, out, err = cli("count", "2x2", "--encoding", plugin("horizontal", body))
    assert (code, out) == (2, "") and re.search(message, err) and "Traceback" not in err


@pytest.mark.long
@pytest.mark.parametrize("words", ["count 3x4 -j2 --encoding", "compare 2x2 --encodings"])
def test_so_does_one_in_a_worker(plugin, cli, words):
    code, _, err = cli(*words.split(), plugin("degree", "1 / 0"))
    assert code == 2 and "mine.py, line 2: ZeroDivisionError" in err


@pytest.mark.parametrize(
    "name, message",
    [
        ("mine.py:onw", "did you mean 'own'"),
        ("mine.py", "FILE.py:FUNCTION"),
        ("other.py:own", "other.py"),
        ("no_such_module:own", "no Python module"),
        ("no.such.package:own", "cannot import"),
    ],
)
def test_a_name_that_leads_nowhere(plugin, name, message):
    with pytest.raises(InputError, match=message):
        lacesat.load_recipe(plugin("degree", NOTHING, name=name))


@pytest.mark.long
@in_process
def test_opening_what_is_stored_runs_no_code(plugin, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    recipe = plugin("horizontal", NOTHING)
    lacesat.write_grounds("2x2", (tmp_path / "list").open("w"), encoding=recipe, out="run")
    lacesat.compare("2x2", encodings=[recipe], out="compared")
    (tmp_path / "f.cnf").write_text(lacesat.cnf("2x2", encoding=recipe))
    (tmp_path / "answer").write_text("s UNSATISFIABLE\n")
    (tmp_path / "mine.py").write_text("open('ran', 'w')")
    for words in (
        "status run",
        "export run",
        "audit run --sample 0",
        "merge run -o merged",
        "verify run",
        "decode f.cnf answer",
        "compare 2x2 -o compared",
    ):
        assert cli(*words.split()).code == 0, words
    assert not (tmp_path / "ran").exists()


def test_a_run_folder_refuses_an_edited_variant(plugin, tmp_path):
    def count(body):
        return lacesat.count("3x3", encoding=plugin("horizontal", body), out=tmp_path / "run")

    assert count(NOTHING) == count("# only a comment\npass") == 274
    with pytest.raises(InputError, match=r"own has changed since .* clauses"):
        count(NO_LONG_STEPS)
    assert lacesat.status(tmp_path / "run").run == "3x3, horizontal=mine.py:own"


def test_so_it_does_a_registered_one(monkeypatch, tmp_path):
    monkeypatch.setitem(recipes.FAMILIES, "horizontal", dict(recipes.FAMILIES["horizontal"]))

    def count(encode):
        lacesat.register_variant("horizontal", "mine", encode, symmetric=True)
        return lacesat.count("2x2", encoding=lacesat.load_recipe(horizontal="mine"), out=tmp_path)

    def lazily(steps):
        return lambda f: f.add_lazy(lambda arcs: [[-f.arc(*a)] for a in arcs if a.step in steps])

    assert count(lazily([])) == count(lazily([])) == 12
    for other in (lazily([(0, 1)]), lambda f: f.add([*f.leaving((0, 0)), f.variable()])):
        with pytest.raises(InputError, match="has changed"):
            count(other)


@pytest.mark.long
def test_a_lazy_check_is_part_of_the_key(plugin):
    first, again, other = (
        lacesat.load_recipe(plugin("horizontal", LAZY.format(step)))
        for step in ((0, 2), (0, 2), (2, 0))
    )
    hashes = [variants_hash(Problem.of("3x3"), recipe) for recipe in (first, again, other)]
    assert hashes[0] == hashes[1] != hashes[2]
    assert lacesat.count("3x3", encoding=first) == 201


@pytest.mark.long
@in_process
def test_an_edited_variants_trials_run_again_and_no_others(plugin, tmp_path):
    def trials(body):
        encodings = ["tuned", plugin("horizontal", body)]
        return lacesat.compare("3x3", encodings=encodings, out=tmp_path / "out").trials

    before, same, after = trials(NOTHING), trials(NOTHING), trials(NO_LONG_STEPS)
    assert before == same and after[0] == before[0]
    assert [(t.status, t.count) for t in (before[1], after[1])] == [("ok", 274), ("wrong", 201)]


@pytest.mark.long
@pytest.mark.parametrize(
    "family, body, count, witness",
    [
        ("connectivity", NOTHING, 289, r"the model (\S+) is no ground: it is not connected"),
        ("horizontal", NO_LONG_STEPS, 201, r"the ground (\S+) is missing"),
        ("degree", NOTHING, None, r"the model (\S+) is no ground: it is not 2-regular"),
    ],
)
@in_process
def test_a_wrong_variant_is_shown_up_and_ranked_nowhere(plugin, cli, family, body, count, witness):
    recipe = plugin(family, body)
    comparison = lacesat.compare("3x3", encodings=["tuned", recipe])
    right, wrong = comparison.trials
    assert (right.status, wrong.status, wrong.count, wrong.truth) == ("ok", "wrong", count, 274)
    assert right.checked_by and list(comparison.par2) == ["virtual best", "tuned/minisatgh"]
    ground = re.match(witness, wrong.witness)[1]
    assert bool(lacesat.verify(lacesat.Ground.parse(ground))) == ("missing" in witness)
    code, _, err = cli("compare", "3x3", "--encodings", recipe)
    assert code == 1 and wrong.witness in err


@pytest.mark.long
@in_process
def test_a_stored_trial_with_the_right_count_of_other_grounds_is_wrong(stored):
    folder = stored("8dfa27f/comparison")
    data = json.loads((folder / "comparison.json").read_text())
    next(iter(data["trials"].values()))["digest"] = "0" * 16
    (folder / "comparison.json").write_text(json.dumps(data))
    trials = lacesat.compare("2x2", encodings=["tuned", "textbook"], out=folder).trials
    assert [trial.status for trial in trials] == ["wrong", "ok"]


@pytest.mark.long
@in_process
def test_a_trial_is_unchecked_where_no_other_engine_is_quick():
    (trial,) = lacesat.compare("6x6", symmetry="p4m").trials
    assert (trial.status, trial.count, trial.checked_by) == ("ok", 17, "")


@pytest.mark.parametrize(
    "words", ["count", "count --by pairs", "enumerate --out run", long("count -j2 --out run")]
)
def test_a_model_that_is_no_lace_stops_the_run(cli, tmp_path, monkeypatch, words):
    monkeypatch.chdir(tmp_path)
    period = "3x4" if "-j2" in words else "3x3"  # which needs workers
    for _ in range(2):
        code, out, err = cli(*words.split(), period, "--encoding", PLUGINS / "loose.toml")
        model = re.search(r"the model (\S+) is no ground: it is not connected", err)[1]
        assert code == 1 and not lacesat.verify(model)
        assert all(map(lacesat.verify, out.split())) if "enumerate" in words else not out
    assert "--out" not in words or not lacesat.status("run").complete


def test_a_constraints_filter_does_not_hide_such_a_model():
    with pytest.raises(WrongVariant, match="is no ground"):
        lacesat.count("2x2", encoding=PLUGINS / "loose.toml", symmetry="p1")


def test_a_false_promise_is_refused_with_a_ground_and_its_image(cli):
    code, out, err = cli("count", "3x3", "--encoding", PLUGINS / "promise.toml")
    kept, lost = map(
        lacesat.Ground.parse, re.search(r"ground (\S+) .* image (\S+)\.", err).groups()
    )
    assert (code, out) == (1, "") and "that is false" in err
    assert kept.canonical() == lost.canonical() and lacesat.verify(kept)
    assert lacesat.Arc(0, 0, 1, 1) in lost.arcs - kept.arcs


@pytest.mark.parametrize(
    "period, body",
    [
        ("2x3", "f.add_lazy(lambda arcs: [[-1]] if any(f.arc(*a) == 1 for a in arcs) else [])"),
        ("4x4", ONE_GROUND),
    ],
)
def test_so_is_that_of_a_lazy_check_or_of_a_variant_with_few_grounds(plugin, period, body):
    with pytest.raises(WrongVariant, match="promises to be symmetric"):
        lacesat.count(period, encoding=plugin("horizontal", body))


@pytest.mark.parametrize(
    "period, options",
    [
        ("3x3", {}),
        ("2x3", {"solver": "clasp"}),
        ("4x2", {"lattice": "triangular"}),
        long("2x4", {"symmetry": "p2"}),
        long("2x3", {"steps": "(1,1) (0,1) (-1,0) (-2,0)"}),
    ],
)
@pytest.mark.parametrize("recipe", [PLUGINS / "false-first.toml", "no-symmetry"])
def test_symmetry_breaking_may_keep_any_image(period, options, recipe):
    constraints = {key: value for key, value in options.items() if key != "solver"}
    tally, wanted = (
        lacesat.tally(period, encoding=recipe, **options),
        default_tally(period, **constraints),
    )
    assert wanted.count and (tally.count, tally.digest) == (wanted.count, wanted.digest)


@pytest.mark.parametrize(
    "recipe, models", [(PLUGINS / "false-first.toml", 31), ("no-symmetry", 376)]
)
def test_no_cube_breaks_symmetry_for_them_even_when_it_is_split(monkeypatch, recipe, models):
    monkeypatch.setattr("lacesat.search.engines.sat.engine.MODELS_PER_SOLVER", 1)
    tally = lacesat.tally("2x3", encoding=recipe)
    assert (tally.count, tally.statistics["models"]) == (31, models)


def test_symmetry_breaking_that_loses_a_symmetric_ground_is_refused(plugin):
    unlike_its_shift = """
        own, shifted = f.images()[0], f.images()[2]
        f.add([-f.any_of([-a, b]) for a, b in zip(own, shifted)])
    """
    with pytest.raises(WrongVariant, match="rejects every image") as caught:
        lacesat.count("4x4", encoding=plugin("symmetry", unlike_its_shift))
    assert lacesat.verify(caught.value.witness)
    assert not lacesat.describe(caught.value.witness).primitive


def test_many_of_the_test_grounds_are_symmetric():
    problem = Problem(lacesat.Period(4, 4))
    torus = torus_of(problem)
    orbits = [len(soundness._images(torus, row)) for row in soundness._any_grounds(problem)]
    symmetric = [orbit for orbit in orbits if orbit < max(orbits)]
    assert len(symmetric) > len(orbits) / 3


def test_a_small_period_is_tested_on_all_its_grounds(plugin):
    rarest = grounds("2x3")[-1]
    body = f"""
        import lacesat
        def check(arcs):
            is_it = str(lacesat.Ground(f.period, frozenset(arcs)).canonical()) == "{rarest}"
            return [[-f.arc(*arc) for arc in arcs]] * is_it
        f.add_lazy(check)
    """
    with pytest.raises(WrongVariant, match=f"the ground {rarest} is missing"):
        lacesat.count("2x3", encoding=plugin("symmetry", body))


@pytest.mark.parametrize(
    "search", [lacesat.count, lambda *a, **k: list(lacesat.find(*a, **k, limit=9))]
)
@in_process
def test_a_lazy_cut_that_rules_out_too_much_is_refused(plugin, search):
    body = "f.add_lazy(lambda arcs: [[-f.arc(*a) for a in {}]] if len(arcs) > 8 else [])"
    assert search("2x3", encoding=plugin("horizontal", body.format("arcs")))
    with pytest.raises(WrongVariant, match="accepts it, but") as caught:
        search("2x3", encoding=plugin("horizontal", body.format("[min(arcs)]")))
    assert lacesat.describe(caught.value.witness).vertices <= 4


def test_another_engine_audits_a_users_symmetry_breaking(tmp_path):
    lacesat.count("2x3", encoding=PLUGINS / "false-first.toml", out=tmp_path)
    audit = lacesat.audit(tmp_path)
    assert (audit.faults, audit.sampled_grounds, audit.transfer) == ((), 31, 31)


def test_a_variant_that_only_narrows_the_set_gets_no_warning(plugin, cli):
    assert cli("count", "3x3", "--encoding", plugin("horizontal", NO_LONG_STEPS))[1:] == (
        "201\n",
        "",
    )


def test_a_module_may_be_in_a_package(tmp_path):
    (tmp_path / "lab").mkdir()
    (tmp_path / "lab" / "steps.py").write_text("LONG = 0, 2")
    body = "def own(f):\n    for p in f.points: f.add([-f.arc(*p, *LONG)])\nown.symmetric = True"
    (tmp_path / "lab" / "short.py").write_text(f"from .steps import LONG\n{body}")
    (tmp_path / "r.toml").write_text('horizontal = "lab.short:own"')
    assert lacesat.count("3x3", encoding=tmp_path / "r.toml") == 201


def test_a_lazy_check_may_not_hide_an_import_from_the_key(plugin):
    def hashed(module):
        body = f"def check(arcs):\n    import {module}\nf.add_lazy(check)"
        return variants_hash(Problem.of("2x2"), lacesat.load_recipe(plugin("horizontal", body)))

    assert hashed("math") != hashed("networkx")
    with pytest.raises(InputError, match="imports beside inside check"):
        hashed("beside")


def test_a_stored_count_of_what_is_no_lace_is_not_complete(cli, stored):
    folder = stored("6b5e989/loose-run")
    status = lacesat.status(folder)
    assert not status.complete and "no lace" in status.damaged[0]
    assert cli("export", folder).code == 2 and cli("audit", folder, "--sample", 0).code == 1
    assert len(list(lacesat.read(folder / "grounds"))) == 14
