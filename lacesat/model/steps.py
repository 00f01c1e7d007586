"""The steps that an arc may take."""

import re
from collections.abc import Iterable

from lacesat.errors import InputError, Message, excerpt, unknown

Step = tuple[int, int]
"""A step (dx, dy), with y downwards."""

StepSet = tuple[Step, ...]
"""Distinct steps, sorted."""

# Each step can arrive at a point or leave it. Two bits for each must fit in a signed 64-bit word.
MAX_STEPS = 15
MAX_STEP_LENGTH = 4

_MOTZKIN = [(-1, 1), (0, 1), (1, 1)]
_SHORT = [*_MOTZKIN, (-1, 0), (1, 0)]
_PAPER = [*_SHORT, (0, 2), (-2, 0), (2, 0)]
_KNIGHT = [*_PAPER, (-1, 2), (1, 2), (-2, 1), (2, 1)]
STEP_SETS: dict[str, StepSet] = {
    "paper": tuple(sorted(_PAPER)),
    "motzkin": tuple(sorted(_MOTZKIN)),
    "short": tuple(sorted(_SHORT)),
    "knight": tuple(sorted(_KNIGHT)),
    "triangular": tuple(sorted([(-1, 1), (1, 1), (-2, 0), (2, 0), (0, 2), (-3, 1), (3, 1)])),
}
PAPER = STEP_SETS["paper"]


def step_set(value: str | Iterable[Step]) -> StepSet:
    """Return a checked step set, given its name, text such as "(-1,1) (1,1)", or vectors.

    >>> step_set("1,1; -1,1")
    ((-1, 1), (1, 1))
    """
    steps = _parse(value) if isinstance(value, str) else [tuple(step) for step in value]
    for step in steps:
        if len(step) != 2 or not all(type(part) is int for part in step):
            raise InputError(f"the step {step} is not two whole numbers (dx, dy)")
        if step == (0, 0):
            raise InputError("the step (0, 0) goes nowhere")
        if step[1] < 0:
            raise InputError(
                Message(
                    "upward_step", "the step {step} goes upwards; dy must be 0 or more", step=step
                )
            )
        if max(map(abs, step)) > MAX_STEP_LENGTH:
            raise InputError(
                Message(
                    "long_step",
                    "the step {step} is past the limit of {limit} each way",
                    step=step,
                    limit=MAX_STEP_LENGTH,
                )
            )
    distinct = tuple(sorted({(dx, dy) for dx, dy in steps}))
    if not 1 <= len(distinct) <= MAX_STEPS:
        raise InputError(f"a step set has 1 to {MAX_STEPS} steps, not {len(distinct)}")
    return distinct


def _parse(text: str) -> list[tuple[int, ...]]:
    """Return the vectors that the text names or lists, without checking their limits."""
    text = text.strip().lower().replace("−", "-")
    if text in STEP_SETS:
        return list(STEP_SETS[text])
    if not re.search("[0-9]", text):
        raise unknown("step set", text, [*STEP_SETS, "or vectors such as '(-1,1) (1,1)'"])
    vector = r"([-+]?[0-9]{1,9})\s*,\s*([-+]?[0-9]{1,9})"
    if re.sub(vector, "", text).strip(" \t,;:/()[]"):
        raise InputError(f"cannot read the steps {excerpt(text)}; write them as '(-1,1) (1,1)'")
    return [(int(dx), int(dy)) for dx, dy in re.findall(vector, text)]


def step_set_name(steps: StepSet) -> str:
    """Return the step set's name, or else its vectors, as text that `step_set` reads back."""
    names = [name for name, known in STEP_SETS.items() if known == steps]
    return names[0] if names else " ".join(f"({dx},{dy})" for dx, dy in steps)
