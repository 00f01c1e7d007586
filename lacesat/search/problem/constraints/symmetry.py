"""The constraints on how a ground repeats itself: `symmetry` and `primitive`."""

from lacesat.errors import InputError, excerpt
from lacesat.model.ground import is_primitive
from lacesat.search.problem.constraints.constraint import Constraint, Space
from lacesat.structure.groups import group_name
from lacesat.structure.wallpaper import wallpaper_group

# The clauses require at least the group. Only the predicate drops a ground that has more.
SYMMETRY = Constraint(
    help="exactly this wallpaper group, such as p4m or '*442'",
    metavar="GROUP",
    parse=lambda name, space: group_name(name),
    holds=lambda ground, name: wallpaper_group(ground) == name,
    encoder="lacesat.search.encoding.constraints.isometries:at_least_group",
)


def _parse_switch(wanted: object, space: Space) -> bool | None:
    if isinstance(wanted, str):  # Python would take "false" for true
        raise InputError(f"primitive takes True or False, not the text {excerpt(wanted)}")
    return True if wanted else None


PRIMITIVE = Constraint(
    help="only grounds that are no repeat of a smaller period",
    parse=_parse_switch,
    holds=lambda ground, _: is_primitive(ground),
    encoder="lacesat.search.encoding.constraints.isometries:primitive",
    is_exact=lambda _: True,
)
