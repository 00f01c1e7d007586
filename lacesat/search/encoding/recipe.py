"""Recipes. A recipe picks one variant of each family of clauses, and says how to enumerate."""

import logging
import os
import re
from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from lacesat.errors import InputError, unknown
from lacesat.search.encoding.families import (
    connectivity,
    conservation,
    crossing,
    degree,
    horizontal,
    lexleader,
)
from lacesat.search.encoding.formula import ANY_BOUND, Formula
from lacesat.search.encoding.plugin import Plugin, PluginError, is_plugin_name
from lacesat.support.keys import within
from lacesat.support.printable import printable
from lacesat.support.schema import MAX_TEXT, optional_keys, prose, takes
from lacesat.support.settings import read_toml

DEFAULT_RECIPE = "tuned"
PROPAGATOR = "propagator"
UNBROKEN = "unbroken"


class Variant(NamedTuple):
    """One way to encode a family. An invariant one holds on all images of a ground or on none."""

    encode: Callable[[Formula], None]
    invariant: bool = True


FAMILIES: dict[str, dict[str, Variant]] = {
    "degree": {
        "direct": Variant(degree.direct),
        **{n: Variant(partial(degree.cardinality, encoding=n)) for n in [*ANY_BOUND, "native"]},
        "tiles": Variant(degree.tiles),
    },
    "crossing": {
        "pairwise": Variant(crossing.pairwise),
        "at-most-one": Variant(crossing.at_most_one),
        "ladder": Variant(crossing.ladder),
        "bitwise": Variant(crossing.bitwise),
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
        "circuits": Variant(connectivity.circuits),
        "lazy": Variant(connectivity.lazy),
        PROPAGATOR: Variant(connectivity.lazy),
    },
    "symmetry": {
        "full": Variant(lexleader.full),
        "shatter": Variant(lexleader.shatter),
        "first-32": Variant(partial(lexleader.first, length=32)),  # any other number will do too
        "prefix": Variant(lexleader.on_prefix),
        "none": Variant(lexleader.none),
        UNBROKEN: Variant(lexleader.none),
        PROPAGATOR: Variant(lexleader.none),
    },
}
"""The variants that recipes can pick by name: the shipped ones, and any that are registered."""
_ENUMERATION = {
    "search": ["cubes", "single"],
    "blocking": ["true-arcs", "all-arcs"],
    "start": ["warm", "cold"],
}
KEYS = [*FAMILIES, *_ENUMERATION]
_SCHEMA = optional_keys(
    "RecipeKeys",
    {
        "description": Annotated[str, prose(10 * MAX_TEXT)],
        # `Recipe` holds each against its variants, which the user may have added to.
        **dict.fromkeys(KEYS, Annotated[Any, takes("a variant")]),
        "horizontal": Annotated[bool | str, takes("a variant, or true or false")],
    },
)
_SHIPPED = {(family, name) for family in FAMILIES for name in FAMILIES[family]}


def _cut_off(family: str, name: object) -> int | None:
    """Return K for the symmetry variant "first-K", and None for any other."""
    match = re.fullmatch("first-([1-9][0-9]{0,5})", str(name)) if family == "symmetry" else None
    return int(match[1]) if match else None


def _is_shipped(family: str, name: str) -> bool:
    return (family, name) in _SHIPPED or _cut_off(family, name) is not None


def add_variant(family: str, name: str, encode: Callable[[Formula], None], symmetric: bool) -> None:
    """Add a user's variant to `FAMILIES`."""
    if family not in FAMILIES:
        raise unknown("family to extend", family, FAMILIES)
    if _is_shipped(family, name):
        raise InputError(f"the {family} variant {name!r} is built in; choose another name")
    # Symmetry breaking is meant to tell the images apart, so it is always taken as it is written.
    FAMILIES[family][name] = Variant(encode, symmetric or family == "symmetry")


def _variant(family: str, name: object, folder: Path) -> Variant:
    """Return the variant that a recipe names. A plug-in's file is read and run."""
    if isinstance(name, str) and name in FAMILIES[family]:
        return FAMILIES[family][name]
    if length := _cut_off(family, name):
        return Variant(partial(lexleader.first, length=length))
    if is_plugin_name(name):
        plugin = Plugin.read(str(name), folder)
        return Variant(plugin, plugin.promises_symmetry() or family == "symmetry")
    raise unknown(f"{family} variant", name, [*FAMILIES[family], "or FILE.py:FUNCTION"])


@dataclass(frozen=True)
class Recipe:
    """An encoding: a `name`, a `description`, and a field for each key of a recipe's file.

    Get one from `load_recipe`. The keys from `degree` to `symmetry` each pick a variant of that
    family of clauses. `search`, `blocking` and `start` say how the models are enumerated.
    """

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
    # Where the files of plug-ins are looked for: beside the recipe's own.
    folder: Path = field(default=Path(), repr=False, compare=False)
    # Resolved at once, so that a user's variant travels to workers with its recipe.
    variants: dict[str, Variant] = field(init=False, repr=False, compare=False)
    # Two recipes that name "mine.py:ladder" are equal only if it is the same code.
    plugins: tuple[Plugin, ...] = field(init=False, repr=False)

    def __post_init__(self) -> None:
        for key, known in _ENUMERATION.items():
            if getattr(self, key) not in known:
                raise unknown(f"{key} variant", getattr(self, key), known)
        variants = {f: _variant(f, getattr(self, f), self.folder) for f in FAMILIES}
        plugins = tuple(v.encode for v in variants.values() if isinstance(v.encode, Plugin))
        object.__setattr__(self, "variants", variants)
        object.__setattr__(self, "plugins", plugins)

    @property
    def has_lex_clauses(self) -> bool:
        """Whether the formula itself rules out some positions of a ground."""
        return self.symmetry not in ("prefix", "none", UNBROKEN, PROPAGATOR)

    @property
    def breaks_symmetry(self) -> bool:
        """Whether some images of a ground are ruled out even where there are no cubes."""
        return self.has_lex_clauses or self.symmetry == PROPAGATOR

    @property
    def keeps_canonical(self) -> bool:
        """Whether a search need only look at canonical forms, and so can use the usual cubes.

        A user's symmetry breaking may keep any image, and `unbroken` must meet them all.
        """
        return self.symmetry != UNBROKEN and "symmetry" not in self.own_families

    @property
    def has_only_canonical_models(self) -> bool:
        """Whether the formula itself rules out all positions but the canonical one."""
        return self.symmetry in ("full", "shatter")

    @property
    def propagators(self) -> list[str]:
        """The families that are left to a user propagator."""
        return [f for f in ("connectivity", "symmetry") if getattr(self, f) == PROPAGATOR]

    @property
    def own_families(self) -> list[str]:
        """The families whose variant is the user's. Those may change what counts as a ground."""
        return [family for family in FAMILIES if not _is_shipped(family, getattr(self, family))]

    def choices(self) -> dict[str, str]:
        """Return the variant that is picked for each key."""
        return {key: getattr(self, key) for key in KEYS}

    def own_variants(self) -> list[str]:
        """Return the user's own variants, each as "family=name"."""
        return [f"{family}={getattr(self, family)}" for family in self.own_families]


RecipeLike = Recipe | str | Path


@cache
def _shipped() -> Mapping[str, Path]:
    """Return the shipped recipes' files: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).parents[2]
    in_wheel = package / "recipe_files"
    folder = in_wheel if in_wheel.is_dir() else package.parent / "encodings"
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def _keys_in(path: Path) -> dict[str, Any]:
    """Return the keys that a recipe's file has, each checked against its type."""
    given = read_toml(path, "recipe", schemas=[_SCHEMA])
    with within(str(path)):
        keys = _SCHEMA.checked(given)
    if isinstance(keys.get("horizontal"), bool):
        keys["horizontal"] = "on" if keys["horizontal"] else "off"
    return keys


@cache
def _shipped_keys(name: str) -> Mapping[str, Any]:
    return _keys_in(_shipped()[name])


def _recipe(name: str, keys: Mapping[str, Any], folder: Path = Path()) -> Recipe:
    """Make a recipe of a file's keys. One that is left out takes the default recipe's value."""
    defaults = {**_shipped_keys(DEFAULT_RECIPE), "description": ""}
    return Recipe(name, folder=folder, **{**defaults, **keys})


def _read(path: Path) -> Recipe:
    """Read a user's recipe."""
    keys = _keys_in(path)
    try:
        return _recipe(printable(path.stem), keys, path.parent)
    except PluginError:
        raise  # it names the user's own file and line
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _note_asymmetric_plugins(recipe: Recipe) -> None:
    for encode, invariant in recipe.variants.values():
        if isinstance(encode, Plugin) and not invariant:
            logging.getLogger("lacesat").info(
                "note: %s makes no promise of symmetry, so it is tried on every image of a ground, "
                "which adds clauses and time. If it holds on all images or on none, write "
                "`%s.symmetric = True` in %s",
                *(encode.name, encode.name, encode.file),
            )


def recipe_of(source: RecipeLike | None = None, **changes: str) -> Recipe:
    """Return a shipped recipe by name, or the one in a TOML file, with any choices changed."""
    source = DEFAULT_RECIPE if source is None else source
    if isinstance(source, Recipe):
        recipe = source
    elif isinstance(source, str) and source in _shipped():
        recipe = _recipe(source, _shipped_keys(source))
    elif is_plugin_name(name := Path(source).name) and ".py" in name:
        raise InputError(
            f"{source} is no recipe; name the function in one, as in "
            'degree = "mine.py:ladder". `lacesat examples plugin -o plugin.toml` writes a start'
        )
    elif isinstance(source, Path) or "/" in source or "." in source or os.path.isfile(source):
        recipe = _read(Path(source))
    else:
        raise unknown("encoding", source, [*_shipped(), "or the path of a TOML file"])
    if changes:
        for key in changes.keys() - {"name", *KEYS}:
            raise unknown("key", key, ["name", *KEYS])
        name = "+".join([recipe.name, *(f"{key}={value}" for key, value in changes.items())])
        changed: dict[str, Any] = {"name": name, **changes}
        recipe = replace(recipe, **changed)
    if recipe is not source:
        _note_asymmetric_plugins(recipe)
    return recipe


def renamed(recipe: Recipe, name: str) -> Recipe:
    """Return a recipe under another name. Unlike `replace`, this reads no plug-in again."""
    object.__setattr__(recipe := copy(recipe), "name", name)
    return recipe


def borrows_shipped_name(recipe: Recipe) -> bool:
    """Return whether a recipe has the name of a shipped one, but makes other choices."""
    return recipe.name in _shipped() and recipe_of(recipe.name).choices() != recipe.choices()


def shipped_recipes() -> list[Recipe]:
    """Return the recipes that ship with lacesat."""
    return [recipe_of(name) for name in _shipped()]
