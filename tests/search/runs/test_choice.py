"""Which engine a job gets, and what it is told about faster ones."""

import json
import re
import subprocess
import sys

import pytest
from conftest import LACESAT, in_process

import lacesat
from lacesat import InputError
from lacesat.api.problems import split_options
from lacesat.search.problem.problem import Problem
from lacesat.search.runs import advice, choice
from lacesat.search.runs.options import Request


def request(period, **options):
    problem, rest = split_options(period, {"jobs": 2, **options})
    return Request(problem, **rest)


@pytest.mark.long
@pytest.mark.parametrize(
    "period, options, engine",
    [
        ("3x3", {}, "sat"),
        ("5x5", {}, "rows"),
        ("9x3", {"pairs": 3}, "rows"),
        ("5x5", {"limit": 10}, "sat"),
        ("4x6", {}, "propagate"),
        ("5x4", {"steps": "knight"}, "propagate"),
        ("5x5", {"symmetry": "p2"}, "sat"),
    ],
)
def test_the_fastest_lister(period, options, engine):
    assert choice.engine_for(request(period, engine="fastest", **options), lists=True) == engine


def test_fastest_says_which_and_keeps_to_a_folders_kind(cli, tmp_path):
    assert cli("count", "4x4", "--engine", "fastest")[1:] == (
        "134012\n",
        "lacesat: the fastest engine for this is transfer\n",
    )
    assert cli("enumerate", "2x2", "--engine", "fastest").out == cli("enumerate", "2x2").out
    lacesat.count("2x2", engine="transfer", out=tmp_path)
    assert lacesat.tally("2x2", engine="fastest", out=tmp_path).engine == "transfer"
    with pytest.raises(InputError, match="takes no solver"):
        lacesat.count("2x2", engine="fastest", solver="glucose4")


@pytest.mark.long
@in_process
def test_the_advice_and_the_other_commands_know_it():
    assert "--engine rows" in advice.hint(request("5x5"), "sat", lists=True)
    assert "--engine rows" in advice.warning(request("6x5"), "sat", lists=True)
    estimate = lacesat.estimate("5x4", engine="fastest", samples=4000)
    assert estimate.engine == "rows" and estimate.core_hours > 0
    comparison = lacesat.compare(["3x4"], engines=["rows", "sat", "transfer"])
    assert [t.count for t in comparison.trials] == [3527] * 3 and not comparison.disagreements


@pytest.mark.parametrize(
    "period, constraints, engine",
    [
        ("2x2", {}, "sat"),
        ("6x6", {}, "transfer"),
        ("8x8", {"pairs": 8, "primitive": True}, "transfer"),
        ("6x6", {"vertices": 20}, "transfer"),
        ("8x8", {"vertices": "..18"}, "sat"),
        ("2x11", {}, "propagate"),
        ("4x4", {"steps": "knight"}, "propagate"),
        ("6x6", {"symmetry": "p4"}, "sat"),
        ("40x40", {"steps": "(1,1) (-1,1)"}, "sat"),
    ],
)
@pytest.mark.long
def test_the_fastest_method(period, constraints, engine):
    assert choice.fastest_for_count(Problem.of(period, **constraints)) == engine


@in_process
def test_a_digest_keeps_sat_as_the_default(cli):
    assert cli("count", "5x5").out == "561365574\n"
    result = json.loads(cli("count", "2x5", "--json").out)
    assert (result["engine"], result["digest"]) == ("sat", "5a07988cd03dbf4e")


@pytest.mark.parametrize(
    "period, options, lists, engine",
    [
        ("4x4", {}, False, "sat"),
        ("5x5", {}, True, "sat"),  # hours, but not a day
        ("6x5", {}, True, "rows"),
        ("6x5", {}, False, "rows"),  # it still gives the digest
        ("6x5", {"limit": 10**6}, True, "sat"),
        ("6x5", {"solver": "glucose4"}, True, "sat"),
        ("6x5", {"part": "1/2", "jobs": 1000}, True, "rows"),  # as on a smaller machine
        ("6x5", {"part": "1/5000"}, True, "sat"),
        ("6x6", {}, False, "transfer"),
        ("6x6", {"part": "1/2", "out": "nowhere"}, False, "transfer"),
        ("6x6", {"part": "1/2"}, False, "sat"),  # a lone part of a transfer count says nothing
        ("6x6", {}, True, "sat"),  # no engine lists it in a day
        ("6x6", {"holes": [3]}, False, "sat"),
        ("6x6", {"vertices": "..13"}, False, "sat"),  # they may be few, and sat gives their digest
    ],
)
def test_sat_is_the_default_unless_only_another_ends_in_a_day(period, options, lists, engine):
    assert choice.engine_for(request(period, **options), lists) == engine


@pytest.mark.long
def test_a_count_too_large_to_list_is_answered_and_resumed(cli, tmp_path):
    for _ in range(2):
        code, out, err = cli("count", "6x6", "--json", "--out", tmp_path)
        assert (code, json.loads(out)["count"]) == (0, 18_267_357_321_444)
    code, out, err = cli("count", "6x6", "--json")
    assert json.loads(out)["digest"] is None and "transfer does this job and gives no digest" in err


@pytest.mark.parametrize(
    "period, options, recipe",
    [
        ("4x4", {}, "circuits"),
        ("4x4", {"pairs": 3}, "tuned"),
        ("4x4", {"encoding": "lazy"}, "lazy"),
        ("2x8", {}, "tuned"),
    ],
)
def test_the_default_recipe(period, options, recipe):
    assert choice.method_for(request(period, **options), lists=True).recipe.name == recipe


@pytest.mark.long
def test_a_hint_gives_both_times():
    said = advice.hint(request("5x4"), "sat", lists=False)
    assert re.search(r"sat needs roughly \d+ minutes.*transfer would count.* a second", said)
    assert "transfer" not in advice.hint(request("5x4"), "sat", lists=True)
    assert advice.hint(request("4x4"), "sat", lists=False) is None  # under a minute
    assert advice.hint(request("6x5"), "rows", lists=True) is None  # none is faster
    assert advice.hint(request("6x6", holes=[3, 4]), "sat", lists=True) is None


@pytest.mark.long
def test_a_count_that_must_list_says_why_and_for_how_long():
    said = advice.note(request("4x4", steps="knight"), "propagate", lists=False)
    assert re.search(r"only the paper's steps.*roughly \d+ minutes.*--out DIR", said)
    assert advice.note(request("2x3", steps="knight"), "sat", lists=False) is None
    assert advice.note(request("5x4"), "sat", lists=False) is None
    table = request("5x5").changed(by="holes")
    assert advice.hint(table, "rows", lists=False) is None  # the transfer matrix is of no use
    assert advice.note(table, "rows", lists=False).endswith("sizes the job more closely")


@pytest.mark.long
def test_the_hint_comes_while_the_job_runs():
    streams = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*LACESAT, "enumerate", "5x5"], **streams) as process:
        said, running = process.stderr.readline(), process.poll() is None
        process.kill()
    assert running and re.search("sat needs roughly .* hours.*--engine rows", said)


def imported_by(code):
    script = f"import sys, lacesat.cli.main; {code}; print(*sys.modules)"
    return set(subprocess.check_output([sys.executable, "-c", script], text=True).split())


@pytest.mark.long
def test_choosing_loads_no_engine_that_is_not_chosen():
    loaded = imported_by("lacesat.cli.main.main(['count', '4x4', '--vertices', '12'])")
    assert "numpy" in loaded and not loaded & {"ortools", "pandas", "pyarrow"}


def test_the_table_of_engines_loads_no_library():
    assert not imported_by("import lacesat.search.engines.table") & {"numpy", "pysat", "numba"}


def test_a_command_that_does_not_search_loads_none_of_it():
    assert "lacesat.search" not in imported_by("lacesat.cli.main.main(['describe', 'rose'])")
