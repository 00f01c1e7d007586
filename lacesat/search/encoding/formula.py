"""A CNF formula over named variables: what every variant of a family of clauses is given."""

import copy
from collections.abc import Callable, Hashable, Iterable, Sequence
from numbers import Integral

from lacesat.errors import InputError, require_whole, unknown
from lacesat.model.arc import Arc
from lacesat.model.period import Period, Point
from lacesat.model.steps import StepSet
from lacesat.search.encoding.images import strings
from lacesat.search.problem.places import places
from lacesat.search.problem.torus import Torus

Clause = list[int]
LazyCheck = Callable[[set[Arc]], list[Clause]]
"""Given a model's arcs, it returns clauses that the model breaks, or none if the model is good."""

MAX_FULL_LEX_AREA = 200
"""All the images of a larger period, in full, would take too much memory."""

ANY_BOUND = ("seqcounter", "totalizer", "mtotalizer", "kmtotalizer", "sortnetwrk", "cardnetwrk")
"""python-sat's cardinality encodings that take any bound."""
_AT_MOST_ONE = ("pairwise", "ladder", "bitwise")


class Formula:
    """Clauses in DIMACS numbering, to which a variant adds its own.

    A literal is an `int`: a variable, or its negative for the negation. The arcs of the period are
    the first variables, and all others are auxiliary.

    A variant reads `period`, `steps`, `points`, `has`, `conflicts` and `images`. It gets variables
    from `arc`, `leaving`, `arriving`, `vertex`, `variable` and `any_of`. It constrains them with
    `add`, `at_most`, `at_least` and `add_lazy`. The other members are not public.
    """

    def __init__(self, torus: Torus, native: bool = False) -> None:
        self.torus = torus
        self.native = native  # whether the solver has cardinality constraints of its own
        self.size = len(torus.arcs)  # the number of variables
        self.clauses: list[Clause] = []
        self.at_mosts: list[tuple[list[int], int]] = []  # the native cardinality constraints
        self.lazy: dict[str, LazyCheck] = {}  # by family
        self.family = ""  # the one that is being encoded
        # Whether something fixes where a ground stands, as lex-leader does. If nothing does, a
        # constraint may choose the position.
        self.is_pinned = True
        self.checks_literals = False  # on while a user's plug-in runs
        self._names: dict[Hashable, int] = {}

    def copy(self) -> "Formula":
        """Return a formula that can grow apart from this one."""
        other = copy.copy(self)
        other.clauses, other.at_mosts = list(self.clauses), list(self.at_mosts)
        other.lazy, other._names = dict(self.lazy), dict(self._names)
        return other

    @property
    def period(self) -> Period:
        """The period, with its `rows` and `columns`."""
        return self.torus.period

    @property
    def steps(self) -> StepSet:
        """The steps (dx, dy) that an arc may take, with y downwards."""
        return self.torus.steps

    @property
    def points(self) -> list[Point]:
        """The points (x, y) that have variables: on the triangular lattice, half of the period."""
        return self.torus.points

    def has(self, x: int, y: int) -> bool:
        """Say whether (x, y) is a point of the lattice. On the square lattice it always is."""
        return self.torus.lattice.holds(x, y)

    def arc(self, x: int, y: int, dx: int, dy: int) -> int:
        """Return the variable of the arc with the step (dx, dy) from (x, y), which is wrapped."""
        number = self.torus.number.get(Arc(*self.period.wrap(x, y), dx, dy))
        if number is None and not self.has(x, y):
            raise InputError(f"the point ({x},{y}) is off the {self.torus.lattice.name} lattice")
        if number is None:
            raise InputError(f"the step ({dx},{dy}) is not in the step set")
        return number + 1

    def leaving(self, point: Point) -> list[int]:
        """Return the variables of the arcs that start at a point, in the order of `steps`."""
        return [self.arc(*point, *step) for step in self.steps]

    def arriving(self, point: Point) -> list[int]:
        """Return the variables of the arcs that end at a point, in the order of `steps`."""
        return [self.arc(point[0] - dx, point[1] - dy, dx, dy) for dx, dy in self.steps]

    def vertex(self, point: Point) -> int:
        """Return the variable that is true exactly when some arc leaves the point."""
        point = self.period.wrap(*point)
        name = ("vertex", point)
        return self._names.get(name) or self.any_of(self.leaving(point), name)

    def vertex_variables(self) -> dict[Point, int]:
        """Return the variables that `vertex` has made so far, by their points."""
        return {p: self._names["vertex", p] for p in self.points if ("vertex", p) in self._names}

    def conflicts(self) -> list[list[int]]:
        """Return the groups of literals of which at most one may hold, if no arcs are to cross.

        A group has the arcs through one place of the plane, and at a lattice point, the `vertex`
        there. An arc that wraps round the torus and meets itself is in its group twice.
        """
        points = self.period.points()
        return [
            [arc + 1 for arc in arcs] + ([] if point is None else [self.vertex(points[point])])
            for arcs, point in places(self.torus)
        ]

    def images(self, length: int | None = None) -> list[list[int]]:
        """Return the string of literals that lex-leader compares, and then each of its images.

        There is one string for each equivalence, the identity first. With true before false, a
        ground is in canonical position exactly when no image comes before the first string. A
        variant of `symmetry` may keep that position or any others, but must keep at least one.

        With `length`, each string is cut off after so many literals. Without, the period may have
        at most 200 points.
        """
        points = None
        if length is not None:
            require_whole("the length of the images", length, 1)
            points = length * self.torus.lattice.spacing  # each point adds at least one literal
        if min(points or self.period.area, self.period.area) > MAX_FULL_LEX_AREA:
            raise InputError(
                f"lex-leader is limited to {MAX_FULL_LEX_AREA} points, as it grows with the square "
                f"of the area; choose another encoding for {self.period}, or cut it off sooner"
            )
        found: list[list[int]] = strings(self.torus, points)[:, :length].tolist()
        return found

    def variable(self, name: Hashable = None) -> int:
        """Return the auxiliary variable of that name, made on first use, or a fresh unnamed one."""
        if name in self._names:
            return self._names[name]
        self.size += 1
        if name is not None:
            self._names[name] = self.size
        return self.size

    def add(self, clause: Iterable[int]) -> None:
        """Require that at least one of the literals holds."""
        literals = dict.fromkeys(self._checked(clause) if self.checks_literals else clause)
        if not literals:
            false = self.variable("false")
            self.clauses += [[false], [-false]]
        elif len(set(map(abs, literals))) == len(literals):  # or else it is a tautology
            self.clauses.append(list(literals))

    def add_lazy(self, check: LazyCheck) -> None:
        """Have each model checked, in place of clauses that would be too many to add at once.

        `check` is given the set of the model's `Arc`s. It returns no clauses to accept the model.
        Otherwise it returns clauses over arc variables, of which the model breaks at least one and
        a wanted ground none. They are added, and the search goes on.
        """
        name = self.family if self.family not in self.lazy else f"{self.family} {len(self.lazy)}"
        self.lazy[name] = check

    def lazy_checks_of(self, families: Sequence[str]) -> dict[str, LazyCheck]:
        """Return the lazy checks that these families added, by name."""
        return {name: check for name, check in self.lazy.items() if name.split()[0] in families}

    def add_true(self) -> None:
        """Add a last variable, which is true, before the formula goes to a solver.

        A solver knows no variable above the highest in its clauses, and leaves it out of its
        models. And the negation of this one stands for the empty clause, which not all take.
        """
        self.add([self.variable()])

    def cuts(self, arcs: set[Arc]) -> list[Clause]:
        """Return the clauses of the first lazy check that the arcs fail, or [] if none does.

        An empty clause is given as the negation of the variable from `add_true`.
        """
        for check in self.lazy.values():
            if clauses := check(arcs):
                return [clause or [-self.size] for clause in clauses]
        return []

    def any_of(self, literals: Sequence[int], name: Hashable = None) -> int:
        """Return a literal that is true exactly when at least one of these is."""
        if len(literals) == 1 and name is None:
            return literals[0]
        name = name or ("any", *sorted(literals))
        if name not in self._names:
            result = self.variable(name)
            self.add([-result, *literals])
            for literal in literals:
                self.add([-literal, result])
        return self._names[name]

    def at_most(self, literals: Sequence[int], bound: int, encoding: str = "seqcounter") -> None:
        """Require that at most `bound` of the literals hold. One listed twice counts twice.

        `encoding` is one of python-sat's: "seqcounter", "totalizer", "mtotalizer", "kmtotalizer",
        "sortnetwrk" or "cardnetwrk", or for a bound of 1 also "pairwise", "ladder" or "bitwise".
        "native" leaves it to the solver, and falls back to a sequential counter for one that has
        no cardinality constraints of its own, and in DIMACS.
        """
        from pysat.card import CardEnc, EncType

        _require_encoding(encoding, bound, len(literals))
        if bound >= len(literals):
            return
        if bound < 0:
            self.add([])
            return
        inputs: dict[int, int] = {}
        for literal in self._checked(literals) if self.checks_literals else literals:
            if abs(literal) in inputs:  # the encodings need distinct variables, so make a copy
                literal = self.any_of([literal], name=object())
            inputs[abs(literal)] = literal
        if encoding == "native" and self.native:
            self.at_mosts.append((list(inputs.values()), bound))
            return
        kind = getattr(EncType, "seqcounter" if encoding == "native" else encoding)
        encoded = CardEnc.atmost(list(inputs.values()), bound, top_id=self.size, encoding=kind)
        self.size = max(self.size, encoded.nv)
        self.clauses += encoded.clauses

    def at_least(self, literals: Sequence[int], bound: int, encoding: str = "seqcounter") -> None:
        """Require that at least `bound` of the literals hold, by `at_most` on their negations."""
        self.at_most([-literal for literal in literals], len(literals) - bound, encoding)

    def _checked(self, literals: Iterable[object]) -> list[int]:
        """Refuse anything but literals of this formula, which a solver would misread or die of."""
        checked = []
        for literal in literals:
            if not isinstance(literal, Integral) or isinstance(literal, bool):
                raise InputError(f"a clause is a list of whole numbers, but one holds {literal!r}")
            if not 0 < abs(int(literal)) <= self.size:
                raise InputError(
                    f"{literal} is no literal: the variables so far are 1 to {self.size}, and "
                    "formula.variable() makes another"
                )
            checked.append(int(literal))
        return checked


def _require_encoding(encoding: str, bound: int, literals: int) -> None:
    """Refuse an encoding that is unknown or cannot take the bound, and name those that can."""
    able = [*ANY_BOUND, "native", *(() if 1 < bound < literals - 1 else _AT_MOST_ONE)]
    if encoding in _AT_MOST_ONE and encoding not in able:
        raise InputError(
            f"the encoding {encoding} says only that at most one literal holds, not at most "
            f"{bound} of {literals}; those that can are {', '.join(able)}"
        )
    if encoding not in able:
        raise unknown("cardinality encoding", encoding, able)
