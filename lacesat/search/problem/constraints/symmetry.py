"""The constraints on how a ground repeats itself: `symmetry` and `primitive`."""

from lacesat.model.ground import is_primitive
from lacesat.search.problem.constraints.constraint import Constraint
from lacesat.structure.groups import group_name
from lacesat.structure.wallpaper import wallpaper_group

# The clauses require at least the group. Only the predicate drops a ground that has more.
SYMMETRY = Constraint(
    help="exactly this wallpaper group, such as p4m or '*442'",
    metavar="GROUP",
    parse=lambda name, space: group_name(name),
    holds=lambda ground, name: wallpaper_group(ground) == name,
    encoder="lacesat.search.encoding.isometries:at_least_group",
)

PRIMITIVE = Constraint(
    help="only grounds that are no repeat of a smaller period",
    parse=lambda wanted, space: True if wanted else None,
    holds=lambda ground, _: is_primitive(ground),
    encoder="lacesat.search.encoding.isometries:primitive",
    is_exact=lambda _: True,
)
