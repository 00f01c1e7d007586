"""What a run folder says about its run, and about each finished cube."""

import json
import re
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from functools import cached_property
from hashlib import sha256
from typing import Any

from lacesat.errors import InputError, excerpt
from lacesat.search.engines.partitions import PARTITIONS, Partition, Total, Unit
from lacesat.search.problem import digest
from lacesat.search.problem.problem import Problem

FORMAT = "lacesat-run"
VERSIONS = {"cubes": 1, "pieces": 2, "tops": 3}
"""The format's version for each partition of the work."""
_DIGEST = re.compile("[0-9a-f]{16}|None")

Part = tuple[int, int]
WHOLE: Part = (1, 1)


def parse_part(value: str | Part | None) -> Part:
    """I/K, counting from 1."""
    text = "1/1" if value is None else value if isinstance(value, str) else "{}/{}".format(*value)
    match = re.fullmatch(r"\s*([0-9]{1,9})\s*/\s*([0-9]{1,9})\s*", text)
    if not match or not 1 <= int(match[1]) <= int(match[2]):
        raise InputError(f"a part is I/K with I from 1 to K, such as 2/8, not {excerpt(text)}")
    return int(match[1]), int(match[2])


def _check(data: dict[str, Any]) -> str:
    return sha256(json.dumps(data, sort_keys=True, separators=(",", ":")).encode()).hexdigest()[:16]


def sealed(data: dict[str, Any]) -> str:
    """JSON with a checksum, so that damage which leaves valid JSON is noticed too."""
    return json.dumps({**data, "check": _check(data)})


def unsealed(content: bytes) -> dict[str, Any] | None:
    """The data of `sealed` JSON, or None if it is damaged."""
    try:
        data = json.loads(content)
        return data if data.pop("check") == _check(data) else None
    except (ValueError, KeyError, AttributeError, TypeError, RecursionError):
        return None


@dataclass(frozen=True)
class Manifest:
    problem: Problem
    cubes: list[Unit]
    """All units of the search, also in the folder of one part."""
    part: Part = WHOLE
    grounds: bool = False
    describe: bool = False
    variants: list[str] = field(default_factory=list)
    versions: dict[str, str] = field(default_factory=dict)
    units: str = "cubes"
    """The name of the partition that says what the `cubes` mean."""

    @cached_property
    def partition(self) -> Partition:
        return PARTITIONS[self.units](self.problem)

    def total(self, records: Iterable["Record"]) -> Total:
        """What some finished units add up to."""
        return self.partition.total({self.cubes[record.number]: record.count for record in records})

    def numbers(self) -> range:
        """The cubes of this part."""
        return range(self.part[0] - 1, len(self.cubes), self.part[1])

    def _shared(self) -> dict[str, Any]:
        shared = {
            name: getattr(self, name) for name in ("grounds", "describe", "variants", "cubes")
        }
        shared |= {"cubes": {}, "pieces": {"transfer": True}}.get(self.units, {"units": self.units})
        return {"problem": self.problem.to_json(), **shared}

    @cached_property
    def run(self) -> str:
        """Equal for all parts of a run. Each record carries it."""
        return _check(self._shared())

    def text(self) -> str:
        head = {"format": FORMAT, "version": VERSIONS[self.units], "part": self.part}
        return sealed(head | {"versions": self.versions} | self._shared())

    @classmethod
    def of(cls, data: dict[str, Any]) -> "Manifest":
        return cls(
            Problem.from_json(data["problem"]),
            [tuple(cube) for cube in data["cubes"]],
            parse_part(data["part"]),
            **{name: data[name] for name in ("grounds", "describe", "variants", "versions")},
            units={number: name for name, number in VERSIONS.items()}[data["version"]],
        )


@dataclass(frozen=True)
class Record:
    """A finished cube."""

    run: str
    number: int
    count: int
    digest: str | None
    """None for a piece of a transfer count."""
    method: str
    seconds: float
    finished: float
    statistics: dict[str, float]
    sha256: str | None
    """Of the cube's Parquet file, if it has one."""

    def text(self) -> str:
        return sealed({"version": 2 if self.digest is None else 1, **asdict(self)})

    @classmethod
    def of(cls, content: bytes) -> "Record | None":
        data = unsealed(content)
        try:
            record = cls(**data) if data and data.pop("version") in (1, 2) else None
        except (KeyError, TypeError):
            return None
        is_sound = record and type(record.count) is int and record.count >= 0
        return record if record and is_sound and _DIGEST.fullmatch(str(record.digest)) else None


def total_digest(records: Iterable[Record]) -> str:
    """The digest of all the grounds of some cubes."""
    return digest.hexadecimal(digest.combined(int(record.digest or "0", 16) for record in records))
