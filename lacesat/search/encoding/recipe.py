"""Recipes: one variant of each constraint family."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from lacesat.errors import InputError, unknown
from lacesat.search.encoding import (
    connectivity,
    conservation,
    crossing,
    degree,
    horizontal,
    lexleader,
)
from lacesat.search.encoding.formula import Formula
from lacesat.support.settings import read_toml

DEFAULT_RECIPE = "tuned"
PROPAGATOR = "propagator"


class Variant(NamedTuple):
    """One way to encode a family. An invariant one holds on all images of a ground or on none."""

    encode: Callable[[Formula], None]
    invariant: bool = True


_CARDINALITY = ["seqcounter", "totalizer", "mtotalizer", "kmtotalizer", "sortnetwrk", "cardnetwrk"]
FAMILIES: dict[str, dict[str, Variant]] = {
    "degree": {
        "direct": Variant(degree.direct),
        **{n: Variant(partial(degree.cardinality, encoding=n)) for n in [*_CARDINALITY, "native"]},
        "tiles": Variant(degree.tiles),
    },
    "crossing": {
        "pairwise": Variant(crossing.pairwise),
        "at-most-one": Variant(crossing.at_most_one),
    },
    "horizontal": {"on": Variant(horizontal.on), "off": Variant(horizontal.off)},
    "conservation": {
        "one-cut": Variant(conservation.one_cut),
        "every-cut": Variant(conservation.every_cut),
        "lazy": Variant(conservation.lazy),
    },
    "connectivity": {
        "gaps": Variant(connectivity.gaps),
        "gaps-defined": Variant(partial(connectivity.gaps, defined=True)),
        "lazy": Variant(connectivity.lazy),
        PROPAGATOR: Variant(connectivity.lazy),
    },
    "symmetry": {
        "full": Variant(lexleader.full),
        "prefix": Variant(lexleader.on_prefix),
        "none": Variant(lexleader.none),
        PROPAGATOR: Variant(lexleader.none),
    },
}
_ENUMERATION = {
    "search": ["cubes", "single"],
    "blocking": ["true-arcs", "all-arcs"],
    "start": ["warm", "cold"],
}
_OPEN_FAMILIES = [family for family in FAMILIES if family != "symmetry"]
_SHIPPED = {(family, name) for family in FAMILIES for name in FAMILIES[family]}
KEYS = [*FAMILIES, *_ENUMERATION]


def add_variant(family: str, name: str, encode: Callable[[Formula], None], symmetric: bool) -> None:
    """Add a user's variant to `FAMILIES`."""
    if family not in _OPEN_FAMILIES:
        raise unknown("family to extend", family, _OPEN_FAMILIES)
    if (family, name) in _SHIPPED:
        raise InputError(f"the {family} variant {name!r} is built in; choose another name")
    FAMILIES[family][name] = Variant(encode, symmetric)


@dataclass(frozen=True)
class Recipe:
    """An encoding. Get one from `load_recipe`."""

    name: str
    description: str
    degree: str
    crossing: str
    horizontal: str
    conservation: str
    connectivity: str
    symmetry: str
    search: str
    blocking: str
    start: str
    # Resolved at once, so that a registered variant travels to workers with its recipe.
    variants: dict[str, Variant] = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        for key, value in self.choices().items():
            known = list(FAMILIES.get(key) or _ENUMERATION[key])
            if value not in known:
                raise unknown(f"{key} variant", value, known)
        resolved = {family: FAMILIES[family][getattr(self, family)] for family in FAMILIES}
        object.__setattr__(self, "variants", resolved)

    @property
    def lex_leader(self) -> str:
        """The key `symmetry`, which has its name from symmetry breaking, not from wallpaper."""
        return self.symmetry

    @property
    def propagators(self) -> list[str]:
        """The families that are left to a user propagator."""
        return [f for f in ("connectivity", "symmetry") if getattr(self, f) == PROPAGATOR]

    def choices(self) -> dict[str, str]:
        """The variant picked for each key."""
        return {key: getattr(self, key) for key in KEYS}

    def own_variants(self) -> list[str]:
        """The registered variants in use. They may change what counts as a ground."""
        picked = [(family, getattr(self, family)) for family in FAMILIES]
        return [f"{family}={name}" for family, name in picked if (family, name) not in _SHIPPED]


RecipeLike = Recipe | str | Path


def _shipped() -> dict[str, Path]:
    """The wheel holds the recipes inside the package; a checkout holds them beside it."""
    package = Path(__file__).parents[2]
    folder = (
        package / "recipe_files"
        if (package / "recipe_files").is_dir()
        else package.parent / "encodings"
    )
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def _check_keys(given: dict[str, object], known: list[str]) -> None:
    for key in given:
        if key not in known:
            raise unknown("key", key, known)


def _read(path: Path) -> Recipe:
    given = read_toml(path, "recipe")
    if isinstance(given.get("horizontal"), bool):
        given["horizontal"] = "on" if given["horizontal"] else "off"
    try:
        _check_keys(given, ["version", "description", *KEYS])
        description = str(given.pop("description", ""))
        choices = read_toml(_shipped()[DEFAULT_RECIPE], "recipe") | given
        return Recipe(path.stem, description, *(choices[key] for key in KEYS))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def recipe_of(source: RecipeLike | None = None, **changes: str) -> Recipe:
    """Return a shipped recipe by name, or the one in a TOML file, with any choices changed."""
    source = DEFAULT_RECIPE if source is None else source
    if isinstance(source, Recipe):
        recipe = source
    elif isinstance(source, str) and source in _shipped():
        recipe = _read(_shipped()[source])
    elif isinstance(source, Path) or "/" in source or "." in source or Path(source).is_file():
        recipe = _read(Path(source))
    else:
        raise unknown("encoding", source, [*_shipped(), "or the path of a TOML file"])
    if not changes:
        return recipe
    _check_keys(dict(changes), ["name", *KEYS])
    name = "+".join([recipe.name, *(f"{key}={value}" for key, value in changes.items())])
    changed: dict[str, Any] = {"name": name, **changes}
    return replace(recipe, **changed)


def shipped_recipes() -> list[Recipe]:
    """The shipped recipes."""
    return [_read(path) for path in _shipped().values()]
