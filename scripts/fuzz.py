"""A mutation fuzzer for the parsers that lacesat has of its own.

    scripts/python scripts/fuzz.py                        every target, for 10 CPU seconds each
    scripts/python scripts/fuzz.py lists json --seconds 60 --seed 2

A parser may return or raise `LacesatError`. Any other exception is a *finding*, and so is an input
that passes the cap on CPU time or memory. The first input that fails at each line of the source is
shrunk and saved. The exit code is 1 if there is a finding. The caps need Linux or macOS.
"""

import argparse
import contextlib
import json
import logging
import random
import re
import shutil
import signal
import sys
import tempfile
import time
import traceback
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import lacesat
from lacesat.api.problems import problem_of
from lacesat.backends.answer import Answer
from lacesat.model.steps import step_set
from lacesat.search.experiments.counters import count_in
from lacesat.search.experiments.store import TrialStore
from lacesat.search.proofs.drat import proof_text
from lacesat.search.proofs.folder import Folder
from lacesat.search.runs.store.manifest import sealed

ROOT = Path(__file__).resolve().parent.parent
MAX_INPUT, MAX_LINES = 300_000, 3_000
"""The size of an input, at which a parser that takes linear time is still well within the cap."""

# ---- Seeds, and how each parser is called ----


def files(*patterns: str) -> list[str]:
    """Return the text of the repository's files that match the patterns."""
    paths = sorted(path for pattern in patterns for path in ROOT.glob(pattern))
    return [path.read_text("utf-8", "replace") for path in paths]


def written(to: str) -> list[str]:
    """Return some grounds in one of the formats of `convert`."""
    rose = lacesat.read_one("rose").with_stitches("CT", "b1=CTC")
    return [lacesat.convert(ground, to) for ground in ("torchon", "cloth", rose)]


@cache
def formula() -> str:
    return lacesat.cnf("1x2", encoding="textbook")


@cache
def answer() -> str:
    """Return a solver's answer to `formula()`, with one model."""
    from pysat.formula import CNF
    from pysat.solvers import Cadical153

    with Cadical153(CNF(from_string=formula())) as solver:
        solver.solve()
        return f"s SATISFIABLE\nv {' '.join(map(str, solver.get_model()))} 0\n"


def saved(name: str, text: str) -> Path:
    """Write a file in the working folder. A lone surrogate becomes a byte that is not UTF-8."""
    (path := Path(name)).parent.mkdir(exist_ok=True)
    path.write_bytes(text.encode(errors="surrogateescape"))
    return path


def grounds(text: str) -> None:
    for ground in lacesat.read(saved("grounds.txt", text), on_error=lambda error: None):
        lacesat.verify(ground)


def project(text: str) -> None:
    """Open a design, a piece or a studio's file. As a stream, it can name no other file."""
    with saved("project", text).open("rb") as stream:
        str(lacesat.Project.of(stream))


def constraints(text: str) -> None:
    """Check a period on the first line, and a constraint `name=value` on each of the others."""
    period, *lines = text.split("\n")
    known = ("lattice", "steps", "symmetry", "vertices", "pairs", "holes", "matching")
    given = (line.partition("=") for line in lines)
    problem_of(period, {name: value for name, _, value in given if name in known})


def decoded(dimacs: str, said: str) -> None:
    list(lacesat.decode(saved("formula.cnf", dimacs), saved("answer.txt", said)))


def models(text: str) -> None:
    """Read an answer to a formula of three variables, without holding it against any clauses."""
    list(Answer(text.split("\n"), "the answer", needed=3, variables=3))


def manifest(text: str) -> None:
    """Open a run folder. The checksum is mended, or it would stop every input at the door."""
    with contextlib.suppress(ValueError, AttributeError, RecursionError):
        text = sealed({key: value for key, value in json.loads(text).items() if key != "check"})
    lacesat.status(saved("run/manifest.json", text).parent)


class Target(NamedTuple):
    """A parser: a function that gives good inputs, and one that parses an input."""

    seeds: Callable[[], list[str]]
    parse: Callable[[str], Any]


LINK = "https://example.org/?footside=-7,B8&tile=5-,x5&shiftColsSW=0&shiftRowsSW=2&c1=ct&d2=-"
TARGETS = {
    "lists": Target(lambda: files("tests/inputs/*.txt"), grounds),
    "arcs": Target(lambda: ["arcs1:2x2:0,0,-1,1/0,0,1,1/1,1,-1,1/1,1,1,1"], grounds),
    "links": Target(lambda: written("links"), grounds),
    "groundforge": Target(
        lambda: [*written("groundforge"), LINK, "?m=5831 -4-7;bricks;9;9;0;0"],
        grounds,
    ),
    "inkscape": Target(lambda: written("inkscape"), grounds),
    "json": Target(
        lambda: written("json") + files("tests/inputs/*json*", "tests/stored/*/ground.json"),
        grounds,
    ),
    "columns": Target(
        lambda: [*files("tests/inputs/*.csv"), "| a | tile |\n|---|---|\n| b | 8,1 |", "1;8,1;x"],
        grounds,
    ),
    "stitches": Target(
        lambda: ["CTpCT,b1=CTC", "half stitch", "a1=-"],
        lambda text: lacesat.read_one("rose").with_stitches(text),
    ),
    "periods": Target(lambda: ["3x4", " 12 × 2"], lacesat.Period.parse),
    "steps": Target(lambda: ["knight", "(-1,1) (1,1)", "1,1; -1,1"], step_set),
    "constraints": Target(
        lambda: [
            "3x3\nvertices=2..5\npairs=3\nholes=3,4,6\nsteps=short",
            "4x4\nlattice=triangular\nsymmetry=p6m",
            "2x2\nmatching=5?,-?",
        ],
        constraints,
    ),
    "recipes": Target(
        lambda: files("encodings/*.toml"), lambda text: lacesat.load_recipe(saved("r.toml", text))
    ),
    "plans": Target(
        lambda: files("lacesat/example_files/plans/*.toml"),
        lambda text: lacesat.read_plan(saved("plan.toml", text)),
    ),
    "designs": Target(
        lambda: files("tests/inputs/*.toml", "lacesat/example_files/designs/*.toml"), project
    ),
    "pieces": Target(lambda: files("tests/stored/**/piece*.json"), project),
    "studio": Target(lambda: files("tests/stored/**/*.lace.json"), project),
    "answers": Target(
        lambda: [answer(), answer().replace("s SATISFIABLE\nv", "SAT\n"), "s UNSATISFIABLE"],
        lambda text: decoded(formula(), text),
    ),
    "models": Target(
        lambda: [
            "o 2\nv x1 -x2\nv x3\no 1\ns OPTIMUM FOUND\nc Models : 2+",
            "v 101\nv 01\nv 1\ns SOLUTIONS 2",
            "1 -2 3\n+1 2\ns MODEL COUNT\n3",
        ],
        models,
    ),
    "proofs": Target(
        lambda: ["1 -2 0\nd 1 0\n0\n", "a\x02\udc90\x03\0d\x05\0a\0"],
        lambda text: proof_text(saved("proof.drat", text)),
    ),
    "counts": Target(
        lambda: ["s SATISFIABLE\nc s log10-estimate 2.4\nc s exact arb int 274", "s mc 12"],
        lambda text: count_in(text.splitlines()),
    ),
    "dimacs": Target(lambda: [formula()], lambda text: decoded(text, answer())),
    "manifests": Target(lambda: files("tests/stored/**/manifest.json"), manifest),
    "certificates": Target(
        lambda: files("tests/stored/**/certificate.json"),
        lambda text: Folder.read(saved("certificate/certificate.json", text).parent).claims(),
    ),
    "comparisons": Target(
        lambda: files("tests/stored/**/comparison.json"),
        lambda text: TrialStore(saved("comparison/comparison.json", text).parent),
    ),
}

# ---- Mutation ----

TOKENS = [
    *" \t\n\r,;:|=&?#%\"'`\\/.()[]{}<>-+*_05aXé²٣–—“\0\x1b\x85\u2028\ufeff\udcff",
    *("", "-1", "0", "1", "2.5", "1e999", "nan", "255", "257", "1000000000", "9" * 30),
    *("null", "true", "false", '""', '"a"', "[]", "[[]]", "{}", '{"a": 1}', '"\\ud800"', "%00"),
]
REPEATS = {2: 50, 3: 20, 10: 20, 300: 6, 5_000: 3, 100_000: 1}
"""How many times a piece of text is repeated, and the weight of each choice."""
_VALUE = re.compile(r'"[^"\n]{0,80}"|\[[^][]{0,80}\]|[-\w]+')


def mutated(text: str, seeds: list[str], rng: random.Random) -> str:
    """Change one place of the text: a whole word or value, or else a few characters."""
    start = rng.randint(0, len(text))
    value = _VALUE.search(text, start) if rng.random() < 0.6 else None
    start, end = value.span() if value else (start, start + rng.choice([0, 1, 1, 2, 5, 20]))
    other, (times,) = rng.choice(seeds), rng.choices(list(REPEATS), list(REPEATS.values()))
    new = rng.choice(
        [
            rng.choice(TOKENS),
            rng.choice(TOKENS),
            rng.choice(_VALUE.findall(other) or [""]),
            other[rng.randint(0, len(other)) :][: rng.choice([3, 30, 300])],
            text[start:end][:50] * times,
            rng.choice(TOKENS) * times + text[start:end],
        ]
    )
    return "\n".join((text[:start] + new + text[end:])[:MAX_INPUT].split("\n")[:MAX_LINES])


# ---- Running ----


class Hang(BaseException):
    """An input has used up its CPU time. No `except Exception` in a parser can hide this."""


def _ring(*_: object) -> None:
    raise Hang


def failure(target: Target, text: str, seconds: float) -> str | None:
    """Parse one input. Return how and where in lacesat it failed, or None if all is well."""
    signal.signal(signal.SIGPROF, _ring)
    try:
        signal.setitimer(signal.ITIMER_PROF, seconds)
        try:
            target.parse(text)
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
    except lacesat.LacesatError:
        pass
    except (Exception, Hang) as error:
        frames = traceback.extract_tb(error.__traceback__)
        ours = [frame for frame in frames if Path(frame.filename).is_relative_to(ROOT)][-2:]
        frame = ours[0] if ours[-1].name == _ring.__name__ else ours[-1]
        return f"{type(error).__name__} at {Path(frame.filename).relative_to(ROOT)}:{frame.lineno}"
    return None


def shrunk(text: str, still_fails: Callable[[str], bool]) -> str:
    """Cut ever smaller parts out of a failing input while it fails, for a CPU second at most."""
    size, deadline = len(text) // 2, time.process_time() + 1
    while size and time.process_time() < deadline:
        start = 0
        while start < len(text) and time.process_time() < deadline:
            if still_fails(shorter := text[:start] + text[start + size :]):
                text = shorter
            else:
                start += size
        size //= 2
    return text


def findings(name: str, seed: int, seconds: float, cap: float) -> Iterator[tuple[str, str]]:
    """Fuzz a target for some CPU seconds, and yield (failure, input) once for each failure."""
    target, rng, seen, tried = TARGETS[name], random.Random(f"{name} {seed}"), {None}, 0
    seeds = target.seeds()
    failure(target, seeds[0], 60)  # the first call pays for the imports
    deadline = time.process_time() + seconds
    while time.process_time() < deadline:
        text, tried = rng.choice(seeds), tried + 1
        for _ in range(rng.choice([1, 1, 2, 3, 6])):
            text = mutated(text, seeds, rng)
        if (found := failure(target, text, cap)) not in seen:
            seen.add(found)
            if not found.startswith(("Hang", "MemoryError")):
                text = shrunk(text, lambda text, found=found: failure(target, text, cap) == found)
            yield found, text
    print(f"{name}: {tried:,} inputs, {len(seen) - 1} findings", flush=True)


def cap_memory(megabytes: int) -> None:
    """Let this process grow by so many megabytes, and then get MemoryError."""
    import resource

    import psutil

    limit = psutil.Process().memory_info().vms + megabytes * 2**20
    resource.setrlimit(resource.RLIMIT_AS, (limit, resource.getrlimit(resource.RLIMIT_AS)[1]))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    add = parser.add_argument
    add("targets", nargs="*", metavar="TARGET", help=f"of {', '.join(TARGETS)}; by default all")
    add("--seconds", type=float, default=10, help="of CPU time for each target (default 10)")
    add("--seed", type=int, default=0)
    add("--cap", type=float, default=2, help="CPU seconds for one input (default 2)")
    add("--memory", type=int, default=1500, help="megabytes (default 1500)")
    add("--out", type=Path, help="the folder for findings (default: a new temporary one)")
    options = parser.parse_args()
    if unknown := set(options.targets) - set(TARGETS):
        parser.error(f"unknown target {unknown.pop()}")

    out, count = (options.out or Path(tempfile.mkdtemp(prefix="lacesat-fuzz-"))).resolve(), 0
    out.mkdir(exist_ok=True)
    logging.disable()
    cap_memory(options.memory)
    with tempfile.TemporaryDirectory() as work, contextlib.chdir(work):
        for name in options.targets or TARGETS:
            for found, text in findings(name, options.seed, options.seconds, options.cap):
                count += 1
                path = shutil.copy(saved("finding", text), out / f"{name}-{options.seed}-{count}")
                print(f"  {found}, on {text[:100]!r} ({len(text):,} characters, in {path})")
    return 1 if count else 0


if __name__ == "__main__":
    sys.exit(main())
