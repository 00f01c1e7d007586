"""What the page offers, and how it speaks to a lacemaker."""

import re

GROUNDS = ["torchon", "rose", "kat", "bias", "cloth", "spider"]
STITCHES = {
    "CTpCT": "Torchon",
    "CT": "Half stitch",
    "CTC": "Cloth stitch",
    "CTCT": "Cloth and twist",
    "CTp": "Half stitch, pin",
    "CTCTp": "Cloth, twist, pin",
    "CTCpCTC": "Cloth, pin, cloth",
    "CTCTpCTCT": "Brussels",
    "CTpCTT": "Dieppe",
    "CTTpCTT": "Honeycomb",
    "CTTTp": "Point ground",
    "CTCTCT": "Plait",
}
EDGES = {
    "straight": "Sewn footside",
    "twisted": "Twisted footside",
    "winkie": "Winkie pin",
    "twisted winkie": "Twisted winkie pin",
    "plain": "Plain, round pins",
}
SYMMETRIES = {
    "square": {
        "p4m": "Quarter turns and mirrors",
        "p4g": "Quarter turns between mirrors",
        "p4": "Quarter turns",
        "pmm": "Mirrors both ways",
        "cmm": "Mirrors both ways, staggered",
        "pmg": "Mirrors and half turns",
        "pm": "Mirrors one way",
        "cm": "Mirrors one way, staggered",
        "pgg": "Herringbone",
        "pg": "Footprints",
        "p2": "Half turns",
    },
    "triangular": {
        "p6m": "Sixfold, with mirrors",
        "p6": "Sixfold",
        "p3m1": "Threefold, on mirrors",
        "p31m": "Threefold, between mirrors",
        "p3": "Threefold",
    },
}

_PLAINER = {
    r"^(note|warning): ": "",
    r"\.? ?(; )?`[^`]*`[^;]*": "",
    r"( unless you ask for|; use| with| or| try)? --[a-z-]+[^;,]*": "",
    r"^.* needs a lattice, and .*": "This ground has no grid. In step 3, put it on one",
    r"\(not conserved\)|\(seam = \d+ now\)": "",
    r"is no vertex; the vertices": "is no stitch of this ground; its stitches",
    r"\bvertices\b": "stitches",
    r"\bvertex\b": "stitch",
    r"\barc\(s\)|\barcs\b": "pairs",
    r"\ban arc\b": "a pair",
    r"\barc\b": "pair",
    r"\blattice\b": "grid",
    r", whose column.*less at a pointed end": "",
    r"\bperiod\b": "repeat",
    r"\bthere is no join of\b": "the pairs cannot be led between",
    r"\bwiden the seam ?, or ": "",
    r" +([,;])": r"\1",
}


def _from_1(match: re.Match[str]) -> str:
    """A design counts from 0, but the plan and the pattern from 1."""
    name, first, last = match[1], int(match[2]) + 1, int(match[3]) + 1
    if name is None:
        return f"column {first}, row {last}"
    return f"{name} {first}" if first == last else f"{name}s {first} to {last}"


def plainly(message: str) -> str:
    """A message of the API as a sentence, without what only the command line can use.

    >>> plainly("warning: 2 arc(s) of the repeat still point upwards; `strip` has the order")
    '2 pairs of the repeat still point upwards.'
    >>> plainly("'a' and 'b' overlap at [0, 4], in rows 3 to 3 and columns 0 to 8")
    "'a' and 'b' overlap at column 1, row 5, in row 4 and columns 1 to 9."
    """
    message = re.sub(r"(?:(row|column)s |(?<=at )\[)(\d+)(?: to |, )(\d+)]?", _from_1, message)
    for pattern, plainer in _PLAINER.items():
        message = re.sub(pattern, plainer, message)
    message = message.strip(" ;,")
    is_word = message.partition(" ")[0].isalpha()
    return (message[:1].upper() + message[1:] if is_word else message) + "." * (message[-1:] != ".")
