"""The JSON files of a run folder: its manifest, and a record for each finished unit of work.

The stored keys call every unit a "cube", whichever partition made it.
"""

import json
import re
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from functools import cached_property
from hashlib import sha256
from typing import Annotated, Any

import msgspec

from lacesat.errors import InputError, excerpt
from lacesat.search.engines.partitions import PARTITIONS, Partition, Total, Unit
from lacesat.search.problem import digest
from lacesat.search.problem.problem import Problem

FORMAT = "lacesat-run"
VERSION = 4
_UNITS_OF_VERSION = {1: "cubes", 2: "pieces", 3: "tops"}
"""Before version 4, the version said which partition made the units of work."""
_RECORD_VERSION = 2

_MAX_COUNT = 10**300
_Seconds = Annotated[float, msgspec.Meta(ge=0, le=1e12)]
_Digest = Annotated[str, msgspec.Meta(pattern=r"\A[0-9a-f]{16}\Z")]

Part = tuple[int, int]
"""(I, K) stands for part I of K, counting from 1: every Kth unit, beginning with the Ith."""
WHOLE: Part = (1, 1)


def parse_part(value: str | Part | None) -> Part:
    """Parse and check a part, which is "I/K" or (I, K). None means the whole run."""
    text = "1/1" if value is None else value if isinstance(value, str) else "{}/{}".format(*value)
    match = re.fullmatch(r"\s*([0-9]{1,9})\s*/\s*([0-9]{1,9})\s*", text)
    if not match or not 1 <= int(match[1]) <= int(match[2]):
        raise InputError(f"a part is I/K with I from 1 to K, such as 2/8, not {excerpt(text)}")
    return int(match[1]), int(match[2])


def _checksum(data: dict[str, Any]) -> str:
    return sha256(json.dumps(data, sort_keys=True, separators=(",", ":")).encode()).hexdigest()[:16]


def sealed(data: dict[str, Any]) -> str:
    """Return the data as JSON with a checksum, so that damage that leaves valid JSON is noticed."""
    return json.dumps({**data, "check": _checksum(data)})


def unsealed(content: bytes) -> dict[str, Any] | None:
    """Return the data that `sealed` wrote, or None if it is damaged."""
    try:
        data = json.loads(content)
        return data if data.pop("check") == _checksum(data) else None
    except (ValueError, KeyError, AttributeError, TypeError, RecursionError):
        return None


class _StoredManifest(msgspec.Struct):
    """The types of a manifest's keys."""

    version: int
    problem: dict[str, Any]
    cubes: list[tuple[Annotated[int, msgspec.Meta(ge=-(2**31), lt=2**31)], ...]]
    part: Part
    grounds: bool
    describe: bool
    variants: list[str]
    versions: dict[str, str]
    units: str = ""


@dataclass(frozen=True)
class Manifest:
    """What a run folder is for: the problem, its units of work, and what is stored of each.

    `grounds` says whether the grounds are stored or only counted, and `describe` whether their
    descriptions are stored too. `variants` names the user's own encoding variants, and `versions`
    has the versions of the software that began the run.
    """

    problem: Problem
    cubes: list[Unit]
    """All units of the search, even if this folder holds only one part of it."""
    part: Part = WHOLE
    grounds: bool = False
    describe: bool = False
    variants: list[str] = field(default_factory=list)
    versions: dict[str, str] = field(default_factory=dict)
    units: str = "cubes"
    """The name of the partition that says what the `cubes` mean."""

    @cached_property
    def partition(self) -> Partition:
        return PARTITIONS[self.units].of_folder(self.problem, self.cubes)

    def total(self, records: Iterable["Record"]) -> Total:
        """Add up the results of some finished units."""
        return self.partition.total({self.cubes[record.number]: record.count for record in records})

    def numbers(self) -> range:
        """Return the indices in `cubes` of the units that belong to this part."""
        return range(self.part[0] - 1, len(self.cubes), self.part[1])

    def _common_to_parts(self) -> dict[str, Any]:
        """Return the stored keys that are equal in all parts of a run."""
        shared = {
            name: getattr(self, name) for name in ("grounds", "describe", "variants", "cubes")
        }
        return {"problem": self.problem.to_json(), **shared}

    @cached_property
    def run(self) -> str:
        """A checksum that identifies the run. It is equal for all parts, and is in each record."""
        # Stored records hold the checksum of the keys by which their version named the partition.
        naming = {"cubes": {}, "pieces": {"transfer": True}}.get(self.units, {"units": self.units})
        return _checksum(self._common_to_parts() | naming)

    def text(self) -> str:
        """Return the content of the manifest's file."""
        head = {"format": FORMAT, "version": VERSION, "part": self.part, "units": self.units}
        return sealed(head | {"versions": self.versions} | self._common_to_parts())

    @classmethod
    def of(cls, data: dict[str, Any]) -> "Manifest | None":
        """Rebuild a manifest from the data of its file, or return None if that is damaged."""
        try:
            stored = msgspec.convert(data, _StoredManifest)
            manifest = cls(
                Problem.from_json(stored.problem),
                stored.cubes,
                parse_part(stored.part),
                stored.grounds,
                stored.describe,
                stored.variants,
                stored.versions,
                units=_UNITS_OF_VERSION.get(stored.version, stored.units),
            )
            return manifest if all(map(manifest.partition.is_unit, manifest.cubes)) else None
        except (msgspec.ValidationError, ValueError, LookupError, TypeError, AttributeError):
            return None


@dataclass(frozen=True)
class Record:
    """The checkpoint of one finished unit of work.

    `run` is `Manifest.run`, and `number` is the unit's index in `Manifest.cubes`. `method` names
    what solved it, `seconds` is how long that took, and `finished` is the Unix time at its end.
    """

    run: str
    number: int
    count: int
    digest: _Digest | None
    """The digest of the unit's grounds, or None for a summand of a transfer count."""
    method: str
    seconds: _Seconds
    finished: _Seconds
    statistics: dict[str, int | float]
    sha256: str | None
    """The hash of the unit's Parquet file, if it has one."""

    def text(self) -> str:
        """Return the content of the record's file."""
        return sealed({"version": _RECORD_VERSION, **asdict(self)})

    @classmethod
    def of(cls, content: bytes) -> "Record | None":
        """Parse a record's file, or return None if it is damaged."""
        data = unsealed(content)
        if not data or data.get("version") not in range(1, _RECORD_VERSION + 1):
            return None
        try:
            record = msgspec.convert(data, cls)
        except (msgspec.ValidationError, UnicodeError):  # a key may hold a lone surrogate
            return None
        # A share of a transfer count has terms of both signs, and so may be negative.
        least = -_MAX_COUNT if record.digest is None else 0
        return record if least <= record.count < _MAX_COUNT else None


def total_digest(records: Iterable[Record]) -> str:
    """Return the digest of all the grounds of some finished units."""
    return digest.hexadecimal(digest.combined(int(record.digest or "0", 16) for record in records))
