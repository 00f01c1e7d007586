"""Lists of grounds as people write them up: in every form, with bullets, labels and remarks."""

import json
from typing import NamedTuple

import lacesat
from lacesat import Graph, Ground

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
    "json": lambda ground: lacesat.convert(ground, "json"),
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


ORDINARY = Style(
    bullets=["", "", "- ", "* ", "• ", "{}. ", "{}) ", "({}) ", "  {}.\t", "– ", "#{} "],
    labels=["", "Mine", "Hers", "Ann", "Ground 12", "No. 158", "Smith, Ann", "Růže", "A", "MINE"],
    after_label=[": "],
    quotes=["{}", "{}", '"{}"', "`{}`", "“{}”", "'{}'"],
    remarks=["", "", "nice", "too open", "nice, easy", "page 12", "for Ann's collar"],
    round_remark=[" ({})", " [{}]", " - {}", " – {}"],
)
"""What must be read."""

AWKWARD = Style(
    bullets=[*ORDINARY.bullets, "{} ", "{},", "{};", "{}\t", "[{}] ", "> ", "-\t", "a) "],
    labels=[*ORDINARY.labels, "158", "22", "LOB", "lace", "is", "Mine (old)", "4x4"],
    after_label=[": ", ":", " ", "\t", " - ", " = ", ", ", ",", ";", " | ", ":\t"],
    quotes=[*ORDINARY.quotes, "**{}**", "({})"],
    remarks=[*ORDINARY.remarks, "2 pairs", "like 8,1", "new", "is it?", "Ann & Bob"],
    round_remark=[*ORDINARY.round_remark, " {}", "\t{}", ", {}", "; {}", ": {}", " -- {}", ". {}"],
)
"""What may be refused, but never read as other grounds."""


class Written(NamedTuple):
    line: str
    ground: Ground | Graph
    label: str
    remark: str


def decorated(rng, style, grounds):
    """Return one to four lines, each with a ground. Most lists keep to one form and one layout."""
    lines = []
    for number in range(1, rng.randint(2, 5)):
        if number == 1 or rng.random() < 0.3:
            form = rng.choice(list(FORMS))
            bullet, after_label = rng.choice(style.bullets), rng.choice(style.after_label)
            quotes, round_remark = rng.choice(style.quotes), rng.choice(style.round_remark)
        ground = rng.choice(grounds)
        text = FORMS[form](ground) if FORMS[form] else rng.choice(NAMES)
        label, remark = rng.choice(style.labels), rng.choice(style.remarks)
        if len(label) == ground.period.columns and after_label.strip(", ;\t-") == "":
            label = ""  # it would make a tile with one more row, spelt as any tile may be
        line = bullet.format(number) + (label and label + after_label)
        line += text if '"' in text else quotes.format(text)
        line += remark and round_remark.format(remark)
        lines.append(Written(line, lacesat.read_one(text).ground, label, remark))
    return lines
