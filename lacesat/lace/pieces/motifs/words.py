"""A short paragraph on each motif: what it is, and the plan of its work.

It is read off the motif's kind and steps, so a stored piece gets it too. The methods are those of
Jo Edkins's lace school, on the pages that tests/lace/pieces/test_motifs.py names.
"""

import re

from lacesat.lace.pieces.motifs.library import star
from lacesat.lace.pieces.motifs.motif import PAUSE, REPEAT, Motif

_SOLID = re.compile(r"(diamond|heart|trail|solid|fan) in (.+)")
_SPIDER = re.compile(r"spider with \d+ legs")
_ROWS = {
    "diamond": "The two pairs at the top pin begin it. Take in a pair at each pin down to the "
    "widest row, and from there leave one out after each.",
    "heart": "Take in a pair at each pin where it widens, and leave one out where it narrows.",
    "trail": "On a slope, each row takes in a pair on one side, and leaves one out on the other.",
    "solid": "Take in a pair at each pin where it widens, and leave one out where it narrows.",
    "fan": "Its first pin, on the edge, may have been set some steps ago. The worker goes to and "
    "fro between the curve and the inner pins. Take in a pair at each inner pin down to the "
    "deepest, and from there leave one out after each.",
}
_LOBES = (
    "Each top point starts a worker of its own, and the order takes them in turn. Where two meet, "
    "they make a stitch, pin, stitch, and one becomes a passive."
)
_FORKS = (
    "Where it forks, the worker and a passive make a stitch, pin, stitch, and go on as two workers."
)
_WAITS = "Where the next pair is not ready, leave the worker at its pin, and work the ground first."


def is_solid(motif: Motif) -> bool:
    """Return whether a motif is one of the built-in solid areas, which a worker makes in rows."""
    return bool(_SOLID.fullmatch(motif.kind))


def _solid_in_words(motif: Motif, shape: str, stitch: str) -> str:
    """Describe a solid area. Each top point has an R before its pin, and each bottom one an L."""
    sentences = [f"A {'solid area' if shape == 'solid' else shape} in {stitch}.", _ROWS[shape]]
    if sum("Rp" in step.word for step in motif.steps) > 1:
        sentences.append(_LOBES)
    if sum("Lp" in step.word for step in motif.steps) > 1:
        sentences.append(_FORKS)
    if any(step.word in (PAUSE, REPEAT) for step in motif.steps):
        sentences.append(_WAITS)
    return " ".join(sentences)


def in_a_paragraph(motif: Motif) -> str:
    """Describe how a motif is worked.

    >>> in_a_paragraph(Motif.of("leaf", 2, ["1+2 CTCpCTC"]))
    'A motif of this design, on 2 pairs. Work all its steps before you go on.'
    """
    side = motif.pairs // 2
    solid = _SOLID.fullmatch(motif.kind)
    if solid:
        return _solid_in_words(motif, *solid.groups())
    if _SPIDER.fullmatch(motif.kind):
        return (
            f"A {motif.kind}, on {side} pairs from each side. Twist each {side + 1} more times. "
            "Work each left pair through all the right ones, and set the pin in the middle. Work "
            "them through each other again, pull the body tight, and twist the legs as before. "
            "The steps below include all these twists."
        )
    if motif in (star(), star().mirrored()):
        return (
            "A star, on 2 pairs from each side, with no pin. Cross the two pairs of each side. "
            "Work the left two through the right two in cloth stitch. End with a half stitch on "
            "each side."
        )
    return f"A motif of this design, on {motif.pairs} pairs. Work all its steps before you go on."
