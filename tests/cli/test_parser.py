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
