"""Where options may stand on a command line."""

import pytest

from lacesat.cli.parser import build_parser, parse


@pytest.fixture(scope="module")
def parser():
    return build_parser()


@pytest.mark.parametrize(
    "command, arguments, option",
    [
        ("decode", "f.cnf answer", "--filter"),
        ("merge", "a b c", "--out whole"),
        ("compare", "2x2 2x3", "--timeout 5"),
        ("benchmarks", "2x2 2x3", "-o set"),
        ("verify", "-5,5- 8 -", "--json"),
        ("find", "2x2", "--limit 2"),
    ],
)
def test_an_option_may_stand_between_any_arguments(parser, command, arguments, option):
    words = arguments.split()
    last, *others = (
        parse(parser, [command, *words[:place], *option.split(), *words[place:]])
        for place in reversed(range(len(words) + 1))
    )
    assert others == [last] * len(words)


def test_no_word_after_two_dashes_is_an_option(parser):
    parsed = parse(parser, ["verify", "8", "--", "--json", "-h", "--", "-"])
    assert (parsed.inputs, parsed.json) == (["8", "--json", "-h", "--", "-"], False)
    assert parse(parser, ["verify", "--json", "--", "--json"]).inputs == ["--json"]
    assert parse(parser, ["compare", "--seeds", "1", "2", "--", "2x2"]).periods == ["2x2"]


def test_an_argument_too_many_is_refused(cli):
    code, _, err = cli("decode", "a", "--filter", "b", "c")
    assert code == 2 and "unrecognized arguments: c" in err


@pytest.mark.parametrize(
    "words, message",
    [
        ("count 2x2 --by vertices --by pairs", "--by vertices and --by pairs disagree"),
        ("count 2x2 -j 1 --jobs=2", "-j 1 and --jobs 2 disagree"),
        ("audit run --all --sample 3", "--all and --sample 3 disagree"),
        ("find 2x2 --limit 1 --limit 2", "--limit 1 and --limit 2 disagree"),  # 1 is the default
        ("find 2x2 --matching -5 --matching 5-", "--matching -5 and --matching 5- disagree"),
        ("compare 2x2 --scatter a b --scatter a c", "--scatter a b and --scatter a c disagree"),
    ],
)
def test_an_option_with_two_values_is_refused(cli, words, message):
    code, out, err = cli(*words.split())
    assert (code, out) == (2, "") and message in err


@pytest.mark.parametrize(
    "words, name, value",
    [
        ("count 2x2 -j 2 --jobs 2", "jobs", 2),
        ("find 2x2 --matching=-5 --matching -5", "matching", "-5"),
        ("crosscheck 2x2 --engines rows --engines sat", "engines", ["rows", "sat"]),
        ("benchmarks -o set --encodings a b --encodings c", "encodings", ["a", "b", "c"]),
        ("compose a.toml -o a.pdf -o a.svg", "out", ["a.pdf", "a.svg"]),
    ],
)
def test_an_option_may_repeat_its_value_and_a_list_adds_up(parser, words, name, value):
    assert getattr(parse(parser, words.split()), name) == value


def test_filter_and_no_filter_together_are_refused(cli):
    code, _, err = cli("decode", "2x2", "answer", "--filter", "--no-filter")
    assert code == 2 and "--filter and --no-filter disagree" in err
