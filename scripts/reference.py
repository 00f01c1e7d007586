"""Build the API reference from the docstrings, with pdoc.

    python scripts/reference.py [FOLDER]

It needs the extra `docs`. The result is FOLDER/index.html, by default in build/reference, and needs
no network. Any warning of pdoc's, such as an annotation that it cannot resolve, fails the build.
"""

import re
import sys
import warnings
from inspect import Parameter
from pathlib import Path
from typing import Unpack, get_args, get_origin, get_type_hints

from pdoc import doc, render

import lacesat
from lacesat.search.encoding.recipe import KEYS

ROOT = Path(__file__).parent.parent

PUBLIC_MEMBERS = {
    "Formula": re.findall(r"`(\w+)`", str(lacesat.Formula.__doc__)),
    "Recipe": ["name", "description", *KEYS, "choices"],
}
"""For the classes that have internal members with no underscore: the ones that are public."""


class _Optional:
    """Stands for the default of a keyword that may be left out."""

    def __repr__(self) -> str:
        return "..."


def keep_public_members(cls: doc.Class) -> None:
    """Drop the members that are not public, and show inherited ones as the class's own.

    pdoc would only link to the base class, which is not public and so has no page.
    """
    for name, member in list(cls.members.items()):
        is_ours = member.taken_from[0].partition(".")[0] == "lacesat"
        if not is_ours or name not in PUBLIC_MEMBERS.get(cls.name, [name]):
            del cls.members[name]
        elif member.docstring.startswith(("Alias for field", "Create new instance")):
            member.docstring = ""  # what Python writes for a named tuple
    cls.own_members = list(cls.members.values())
    cls.inherited_members = {}


def spell_out_keywords(function: doc.Function) -> None:
    """Replace `**options: Unpack[Options]` in a signature by the keywords that it stands for."""
    *others, last = list(function.signature.parameters.values()) or [None]
    if last and get_origin(last.annotation) is Unpack:
        keywords = [
            Parameter(name, Parameter.KEYWORD_ONLY, default=_Optional(), annotation=kind)
            for name, kind in get_type_hints(get_args(last.annotation)[0]).items()
            if name not in function.signature.parameters
        ]
        function.signature = function.signature.replace(parameters=[*others, *keywords])


def page() -> str:
    """Return the reference as one page of HTML."""
    # pdoc reads the package's namespace, which is otherwise filled only on use.
    vars(lacesat).update({name: getattr(lacesat, name) for name in lacesat.__all__})
    module = doc.Module(lacesat)
    for member in module.members.values():
        if isinstance(member, doc.Class):
            keep_public_members(member)
        elif isinstance(member, doc.Function):
            spell_out_keywords(member)
    render.configure(
        docformat="google",
        search=False,
        show_source=False,
        footer_text=f"lacesat {lacesat.__version__}",
    )
    return render.html_module(module, {"lacesat": module})


def main() -> None:
    folder = Path(sys.argv[1]) if sys.argv[1:] else ROOT / "build" / "reference"
    warnings.simplefilter("error", UserWarning)
    html = page()
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "index.html").write_text(html, "utf-8")
    print(folder / "index.html")


if __name__ == "__main__":
    main()
