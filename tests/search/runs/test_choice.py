"""Which engine a job gets, and the formula that sizes it."""

import csv
import json
import subprocess
import sys
from math import log10

import pytest
from conftest import ROOT, in_process, long

import lacesat
from lacesat import InputError
from lacesat.api.problems import split_options
from lacesat.search.problem.problem import Problem
from lacesat.search.runs import choice, rough
from lacesat.search.runs.options import Request
from lacesat.search.runs.search import Search

LIST, JSON, NUMBER = (True, False), (False, False), (False, True)
"""What is asked for, as the arguments `lists` and `number_only`."""


def request(period, **options):
    problem, rest = split_options(period, {"jobs": 2, **options})
    return Request(problem, **rest)


@pytest.mark.parametrize(
    "period, options, asked, engine",
    [
        # What is named decides.
        ("5x5", {"engine": "backtrack"}, LIST, "backtrack"),
        ("5x5", {"solver": "glucose4"}, NUMBER, "sat"),
        ("5x5", {"encoding": "lazy"}, LIST, "sat"),
        # sat does what takes it half a minute, and what only it can prune for.
        ("4x4", {}, LIST, "sat"),
        ("4x4", {}, JSON, "sat"),
        ("3x5", {"out": "nowhere"}, NUMBER, "sat"),
        ("8x8", {"limit": 1000}, LIST, "sat"),
        ("8x8", {"vertices": "..16"}, NUMBER, "sat"),
        ("7x7", {"vertices": 15}, LIST, "sat"),
        ("6x6", {"holes": [3]}, NUMBER, "sat"),
        ("5x5", {"symmetry": "p2"}, LIST, "sat"),
        ("40x40", {"steps": "(1,1) (-1,1)"}, NUMBER, "sat"),
        # The fastest does the rest.
        ("5x4", {}, LIST, "rows"),
        ("5x5", {"vertices": "..12"}, LIST, "rows"),
        ("6x5", {"limit": 10**7}, LIST, "rows"),
        ("4x6", {}, LIST, "rows"),
        ("6x6", {"vertices": "..18"}, LIST, "rows"),
        ("6x6", {"pairs": 5}, LIST, "rows"),
        ("3x6", {}, LIST, "propagate"),
        ("4x7", {}, LIST, "propagate"),
        ("4x4", {"steps": "knight"}, LIST, "propagate"),
        ("6x6", {"lattice": "triangular"}, LIST, "propagate"),
        ("4x4", {"engine": "fastest"}, LIST, "propagate"),
        # A plain count always gets it, and any other keeps its digest while a list is quick.
        ("2x2", {}, NUMBER, "sat"),
        ("4x4", {}, NUMBER, "transfer"),
        ("6x6", {"vertices": 20}, NUMBER, "transfer"),
        ("8x8", {"pairs": 8, "primitive": True}, NUMBER, "transfer"),
        ("2x12", {}, NUMBER, "propagate"),
        ("5x5", {}, JSON, "rows"),
        ("6x5", {}, JSON, "transfer"),
        # All parts get one engine, on any machine. A part of a transfer count needs a folder.
        ("5x4", {"part": "1/5000", "jobs": 1000}, LIST, "rows"),
        ("6x5", {"part": "1/2"}, JSON, "rows"),
        ("6x5", {"part": "1/2", "out": "nowhere"}, JSON, "transfer"),
    ],
)
def test_the_rule(period, options, asked, engine):
    assert choice.engine_for(request(period, **options), *asked) == engine


def test_any_choice_but_sat_is_named_unless_only_a_number_is_wanted(cli, caplog):
    assert cli("count", "4x4")[1:] == ("134012\n", "")
    assert cli("count", "4x4", "--engine", "fastest").err.endswith("for this is transfer\n")
    assert cli("enumerate", "2x2").err == ""
    with caplog.at_level("INFO", "lacesat"):
        choice.engine_for(request("6x5"), *JSON)
    assert caplog.messages[-1].endswith("transfer, which gives no digest")
    with pytest.raises(InputError, match="takes no solver"):
        lacesat.count("2x2", engine="fastest", solver="glucose4")


@pytest.mark.long
@in_process
def test_a_count_with_a_digest_needs_no_wait(cli):
    code, out, err = cli("count", "5x4", "--json")
    result = json.loads(out)
    assert (code, result["count"], result["digest"]) == (0, 5_594_192, "e5ad1c2240715573")
    assert err == "lacesat: the fastest engine for this is rows\n"
    assert lacesat.estimate("5x4", engine="fastest", samples=1000).engine == "rows"
    assert lacesat.estimate("5x4", samples=1000).engine == "rows"
    assert lacesat.estimate("2x7", samples=1000).engine == "propagate"


@pytest.mark.parametrize(
    "began_by, period, count",
    [("transfer", "3x3", 274), ("rows", "3x3", 274), long("sat", "5x4", 5_594_192)],
)
@in_process
def test_an_unfinished_folder_resumes_whatever_began_it(tmp_path, began_by, period, count):
    def stop(progress):
        if progress.done:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        lacesat.count(period, engine=began_by, out=tmp_path, progress=stop)
    assert not lacesat.status(tmp_path).complete
    assert lacesat.count(period, out=tmp_path) == count


@pytest.mark.parametrize(
    "period, options, is_warned",
    [
        ("7x6", {}, True),
        ("12x12", {"symmetry": "p2"}, True),
        ("6x6", {"vertices": 10}, False),
        ("7x6", {"limit": 10**6}, False),
        ("7x6", {"part": "1/1000"}, False),
        ("6x6", {}, False),
        ("12x12", {"holes": [3]}, False),  # the formula cannot know how few they are
    ],
)
def test_only_a_job_that_cannot_end_gets_a_warning(caplog, period, options, is_warned):
    Search(request(period, **options), lists=True)
    assert ("needs roughly" in caplog.text) == is_warned


@pytest.mark.parametrize("words", ["20x20", "12x12 --steps knight --json"])
def test_a_count_that_no_engine_can_give_is_refused_at_once(cli, words):
    code, out, err = cli("count", *words.split())
    assert (code, out) == (2, "") and "GB of memory" in err


def test_the_formula_is_within_a_factor_of_five_of_each_known_count():
    for row in csv.DictReader((ROOT / "results" / "counts.csv").read_text().splitlines()):
        error = rough.log10_grounds(Problem.of(row["period"])) - log10(int(row["count"]))
        assert abs(error) < log10(5), row


def test_every_list_has_the_same_default_recipe():
    requests = request("4x4"), request("2x8"), request("4x4", pairs=3)
    assert {choice.method_for(each, lists=True).recipe.name for each in requests} == {"circuits"}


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
