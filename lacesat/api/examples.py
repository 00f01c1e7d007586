"""The example designs and plans that ship with the package."""

from pathlib import Path
from typing import NamedTuple

from lacesat.errors import unknown

_FOLDER = Path(__file__).parent.parent / "example_files"
SUITE = _FOLDER / "plans" / "suite.toml"
_COMMANDS = {"designs": "compose", "plans": "compare"}


class Example(NamedTuple):
    """A shipped design or plan: the `text` of its TOML file, and the `command` that takes it."""

    name: str
    command: str
    description: str
    text: str

    @property
    def files(self) -> dict[str, str]:
        """The name and the text of each other file that must lie beside this one."""
        paths = (path for path in sorted(_FOLDER.glob(f"*/{self.name}/*.*")) if path.is_file())
        return {path.name: path.read_text("utf-8") for path in paths}


def examples() -> list[Example]:
    """Return the shipped designs and plans. The first line of each describes it."""
    return [
        Example(path.stem, command, text.partition("\n")[0].lstrip("# "), text)
        for folder, command in _COMMANDS.items()
        for path in sorted((_FOLDER / folder).glob("*.toml"))
        for text in [path.read_text("utf-8")]
    ]


def example(name: str) -> Example:
    """Return one of the `examples`, by its name.

    >>> example("bookmark").command
    'compose'
    """
    known = {item.name: item for item in examples()}
    if (found := known.get(name.strip().lower().removesuffix(".toml"))) is None:
        raise unknown("example", name, known)
    return found
