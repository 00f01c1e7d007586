"""Lists of grounds as people write them up: in every form, with bullets, labels and remarks."""

import json
import re
from typing import NamedTuple

import lacesat
from lacesat import Graph, Ground, InputError

NAMES = ["torchon", "cloth", "rose", "kat", "bias", "spider"]


def _rows(separator, quote=""):
    return lambda ground: separator.join(quote + row + quote for row in ground.tile.split(","))


def _arc_list(ground):
    arcs = json.loads(lacesat.convert(ground, "json"))["arcs"]
    return f"arcs1:{ground.period}:" + "/".join(",".join(map(str, arc)) for arc in arcs)


FORMS = {
    "tile": str,
    "lower case": lambda ground: str(ground).lower(),
    "spaced commas": _rows(", "),
    "semicolons": _rows(";"),
    "spaces": _rows(" "),
    "cells": _rows("\t"),
    "quoted cells": _rows(",", '"'),
    "arc list": _arc_list,
    "links": lambda ground: lacesat.convert(ground, "links"),
    "groundforge": lambda ground: lacesat.convert(ground, "groundforge"),
    "short link": lambda ground: f"?tile={ground}",
    "patch": lambda ground: f"{ground};checker",
    "name": None,
}


class Style(NamedTuple):
    """The choices for each piece of a line. In a bullet, {} is the line's number."""

    bullets: list[str]
    labels: list[str]
    after_label: list[str]
    quotes: list[str]
    remarks: list[str]
    round_remark: list[str]
    between: list[str]


ORDINARY = Style(
    bullets=["", "", "- ", "* ", "• ", "{}. ", "{}) ", "({}) ", "  {}.\t", "– ", "#{} ", "a) "],
    labels=["", "Mine", "Ann", "Ground 12", "No. 158", "Smith, Ann", "Růže", "A", "MINE", "Set #A"],
    after_label=[": ", ":\t"],
    quotes=["{}", "{}", '"{}"', "`{}`", "“{}”", "'{}'", "**{}**"],
    remarks=["", "", "nice", "too open", "nice, easy", "page 12", "like 8,1"],
    round_remark=[" # {}", "  // {}", "\t# {}"],
    between=["\n", "\n", "\n\n", "\n# 5-,-5 was bad\n", "\n\nMore to try\n", "\n,,\n"],
)
"""What must be read."""

AWKWARD = Style(
    bullets=[*ORDINARY.bullets, "{} ", "{},", "{};", "{}\t", "[{}] ", "> ", "-\t", "#", "#A "],
    labels=[*ORDINARY.labels, "", "158", "22", "LOB", "lace", "is", "Mine (old)", "4x4", "family"],
    after_label=[": ", ":", " ", "\t", " - ", " = ", ", ", ",", ";", " | ", "  ", " #"],
    quotes=[*ORDINARY.quotes, "({})", "```{}```"],
    remarks=[*ORDINARY.remarks, "", "", "2 pairs", "new", "is it?", "Ann & Bob"],
    round_remark=[
        *ORDINARY.round_remark,
        *[" ({})", " [{}]", " - {}", " {}", "\t{}", ", {}", "; {}", ": {}", ". {}", " #{}"],
    ],
    between=ORDINARY.between,
)
"""What may be refused, but never read as other grounds."""


class Written(NamedTuple):
    line: str
    ground: Ground | Graph
    label: str


def _is_another_tile(line, text):
    """Return whether a number or a label has become one more row, spelt as any tile may be."""
    line = re.sub(r"(#|//) .*|[\"'`*“”]", "", line).strip()
    rows = re.split(r"[,;\s]+", line)
    is_even = len(set(map(len, rows))) == 1 and re.fullmatch("[-0-9A-Za-z]+", "".join(rows))
    is_longer = len(rows) > len(re.split(r"[,;\s]+", text))
    return bool(is_even and is_longer) and (",".join(rows) in line or _is_valid(rows))


def _is_valid(rows):
    try:
        return bool(lacesat.verify(Ground.parse(",".join(rows))))
    except InputError:
        return False


def decorated(rng, style, grounds):
    """Return a list of one to four grounds, and its lines. Most keep to one form and one layout."""
    lines = []
    for number in range(1, rng.randint(2, 5)):
        if number == 1 or rng.random() < 0.3:
            form = rng.choice(list(FORMS))
            bullet, after_label = rng.choice(style.bullets), rng.choice(style.after_label)
            quotes, round_remark = rng.choice(style.quotes), rng.choice(style.round_remark)
        ground = rng.choice(grounds)
        text = FORMS[form](ground) if FORMS[form] else rng.choice(NAMES)
        label, remark = rng.choice(style.labels), rng.choice(style.remarks)
        line = label and label + after_label
        line += text if '"' in text else quotes.format(text)
        line += remark and round_remark.format(remark)
        if _is_another_tile(line, text) or _is_another_tile(bullet.format(number) + line, text):
            line, label = text, ""
        else:
            line = bullet.format(number) + line
        lines.append(Written(line, lacesat.read_one(text).ground, label))
    return rng.choice(style.between).join(line.line for line in lines), lines
