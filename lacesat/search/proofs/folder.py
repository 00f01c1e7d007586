"""The files of a certificate. docs/reference/folders.md gives their format.

    certificate.json             the problem and its cubes
    cover.cnf, cover.drat        "some ground lies in no cube", and its refutation
    cubes/000000.txt             the grounds of cube 0
    cubes/000000.cnf, .drat      "cube 0 has a further ground", and its refutation

Beside each finished formula is a .json checkpoint, which lets an interrupted run resume.

The certificate of an optimum has other files:

    certificate.json             the problem, the objective and its best value
    witness.txt                  a ground that has the value
    better.cnf, better.drat      "some ground is better", and its refutation
"""

import json
from contextlib import suppress
from dataclasses import dataclass
from hashlib import file_digest
from pathlib import Path
from typing import Any, NamedTuple

from lacesat.errors import InputError
from lacesat.search.encoding.claims import Optimum
from lacesat.search.problem.cubes import is_cube
from lacesat.search.problem.objective import Objective
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import Cube
from lacesat.support.file_kinds import refuse_folder
from lacesat.support.files import content_of, write_atomically
from lacesat.support.format_version import require_version
from lacesat.version import versions

FORMAT = "lacesat-certificate"
VERSION = 2
"""Version 1 had only lists, in the same form."""
MANIFEST = "certificate.json"


class Claim(NamedTuple):
    """The files of one claim that a ground was missed: its formula, and the proof refuting it.

    A cube's claim also has the file of its `grounds`, unless it is said to have none. The claim
    that the cubes fail to cover the search has None for its `cube`.
    """

    name: str
    cube: Cube | None
    formula: Path
    proof: Path
    grounds: Path | None = None

    @property
    def _checkpoint(self) -> Path:
        """The file that marks this claim as proved, by the hashes of its other files."""
        return self.formula.with_suffix(".json")

    def hashes(self) -> dict[str, str]:
        """Return the SHA-256 of each of the claim's files, by file name."""
        found = {}
        for path in filter(None, (self.grounds, self.formula, self.proof)):
            with path.open("rb") as file:
                found[path.name] = file_digest(file, "sha256").hexdigest()
        return found

    def mark_done(self) -> None:
        write_atomically(
            self._checkpoint, json.dumps({"version": VERSION, "sha256": self.hashes()})
        )

    def is_done(self) -> bool:
        """Say whether the files match their checkpoint. Only resuming trusts this, not a check."""
        with suppress(OSError, ValueError, LookupError, TypeError):
            return bool(json.loads(self._checkpoint.read_bytes())["sha256"] == self.hashes())
        return False


def formula_beside(proof: Path) -> Path:
    """Return the path of the formula that belongs to a stand-alone proof file."""
    if proof.suffix.lower() == ".cnf":
        raise InputError(f"{proof} is a name for the formula; end the proof's name in .drat")
    return proof.with_suffix(".cnf")


def _optimum_of(data: dict[str, Any]) -> Optimum:
    """Return the optimum that a manifest states. Raise ValueError if it is none."""
    if (value := data["value"]) is not None and type(value) is not int:
        raise ValueError(value)
    return Optimum(Objective.parse(data["objective"]), value)


@dataclass(frozen=True)
class Folder:
    """A certificate's folder, with the problem and the cubes or the optimum in its manifest."""

    path: Path
    problem: Problem
    cubes: list[Cube]
    optimum: Optimum | None = None

    @classmethod
    def read(cls, path: Path) -> "Folder":
        """Read a certificate's manifest. Raise InputError if it is missing or damaged."""
        if not (file := path / MANIFEST).is_file():
            refuse_folder(path, MANIFEST)
            raise InputError(f"{path} is {'no certificate' if path.exists() else 'not there'}")
        content, version = content_of(file), VERSION
        with suppress(ValueError, LookupError, TypeError, AttributeError, RecursionError):
            data = json.loads(content)
            if data["format"] == FORMAT and (version := data["version"]) in range(1, VERSION + 1):
                problem = Problem.from_json(data["problem"])
                if "objective" in data:
                    return cls(path, problem, [()], _optimum_of(data))
                cubes = list(map(tuple, data["cubes"]))
                if all(is_cube(problem, cube) for cube in cubes):
                    return cls(path, problem, cubes)
        require_version(file, version, VERSION)
        raise InputError(f"{file} is damaged")

    def write(self) -> None:
        """Write the manifest."""
        data = {"format": FORMAT, "version": VERSION, "problem": self.problem.to_json()}
        if self.optimum:
            data |= {"objective": str(self.optimum.objective), "value": self.optimum.value}
        else:
            data |= {"cubes": self.cubes}
        data |= {"versions": versions()}
        write_atomically(self.path / MANIFEST, json.dumps(data), sync=True)

    def claims(self) -> list[Claim]:
        """Return the claims about the cover and about each cube, or else an optimum's one claim."""
        if self.optimum:
            names = "better.cnf", "better.drat", "witness.txt"
            return [Claim("the optimum", (), *(self.path / name for name in names))]
        found = [Claim("the cover", None, self.path / "cover.cnf", self.path / "cover.drat")]
        for number, cube in enumerate(self.cubes):
            files = (self.path / "cubes" / f"{number:06}.{end}" for end in ("cnf", "drat", "txt"))
            found.append(Claim(f"cube {number}", cube, *files))
        return found
