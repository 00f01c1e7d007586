"""A certificate on disk. docs/proofs.md gives its format."""

import json
from contextlib import suppress
from dataclasses import dataclass
from hashlib import file_digest
from pathlib import Path
from typing import NamedTuple

from lacesat.errors import InputError
from lacesat.search.problem.cubes import is_cube
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import Cube
from lacesat.support.file_kinds import refuse_folder
from lacesat.support.files import write_atomically
from lacesat.support.format_version import require_version
from lacesat.version import versions

FORMAT = "lacesat-certificate"
VERSION = 1
MANIFEST = "certificate.json"


class Part(NamedTuple):
    """One refuted formula: that of a cube, or of the cover, which has no `cube`."""

    name: str
    cube: Cube | None
    formula: Path
    proof: Path
    grounds: Path | None = None

    @property
    def _record(self) -> Path:
        return self.formula.with_suffix(".json")

    def hashes(self) -> dict[str, str]:
        """The SHA-256 of each file, by its name."""
        found = {}
        for path in filter(None, (self.grounds, self.formula, self.proof)):
            with path.open("rb") as file:
                found[path.name] = file_digest(file, "sha256").hexdigest()
        return found

    def mark_done(self) -> None:
        write_atomically(self._record, json.dumps({"version": VERSION, "sha256": self.hashes()}))

    def is_done(self) -> bool:
        """For resuming only: a check believes no record."""
        with suppress(OSError, ValueError, LookupError, TypeError):
            return bool(json.loads(self._record.read_bytes())["sha256"] == self.hashes())
        return False


def formula_beside(proof: Path) -> Path:
    """Where the formula of a single proof goes."""
    if proof.suffix.lower() == ".cnf":
        raise InputError(f"{proof} is a name for the formula; let the proof's end in .drat")
    return proof.with_suffix(".cnf")


@dataclass(frozen=True)
class Folder:
    path: Path
    problem: Problem
    cubes: list[Cube]

    @classmethod
    def read(cls, path: Path) -> "Folder":
        if not (file := path / MANIFEST).is_file():
            refuse_folder(path, MANIFEST)
            raise InputError(f"{path} is {'no certificate' if path.exists() else 'not there'}")
        version = VERSION
        with suppress(ValueError, LookupError, TypeError, AttributeError, RecursionError):
            data = json.loads(file.read_bytes())
            if data["format"] == FORMAT and (version := data["version"]) == VERSION:
                problem, cubes = Problem.from_json(data["problem"]), list(map(tuple, data["cubes"]))
                if all(is_cube(problem, cube) for cube in cubes):
                    return cls(path, problem, cubes)
        require_version(file, version, VERSION)
        raise InputError(f"{file} is damaged")

    def write(self) -> None:
        data = {"format": FORMAT, "version": VERSION, "problem": self.problem.to_json()}
        data |= {"cubes": self.cubes, "versions": versions()}
        write_atomically(self.path / MANIFEST, json.dumps(data), sync=True)

    def parts(self) -> list[Part]:
        found = [Part("the cover", None, self.path / "cover.cnf", self.path / "cover.drat")]
        for number, cube in enumerate(self.cubes):
            files = (self.path / "cubes" / f"{number:06}.{end}" for end in ("cnf", "drat", "txt"))
            found.append(Part(f"cube {number}", cube, *files))
        return found
