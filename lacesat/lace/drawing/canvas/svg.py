"""Writing a canvas as compact SVG.

Matplotlib's SVG has six decimals, and repeats a path each time that it is stroked. Here coordinates
are whole hundredths of a millimetre, relative to the current point, and shapes that are drawn twice
are written once and then referred to.
"""

from collections.abc import Iterator
from html import escape
from typing import Any

import numpy as np

from lacesat.lace.drawing.canvas.marks import POINTS, Marks, Shapes, Text

_SCALE = 100
"""SVG units in a millimetre."""
_SHAPES_PER_PATH = 24
"""A browser paints many small paths much faster than one large one."""


def _paths(shapes: Shapes, is_curved: bool) -> Iterator[str]:
    """Yield the <path> elements of shapes: polylines, or chains of cubic Bézier curves.

    The polyline through (1, 1) and (2, 3), in millimetres, becomes "M100 100l100 200 ".
    """
    points, starts = np.round(shapes.points * _SCALE), shapes.starts
    # A shape's first point (index 0) is absolute. Each other is relative to the start of its
    # segment, which is one point back on a line, and one to three points back on a curve.
    index = np.arange(len(points)) - np.repeat(starts, shapes.sizes)
    back = (index - 1) % 3 + 1 if is_curved else 1
    steps = np.where(index, points - points[np.maximum(np.arange(len(points)) - back, 0)], points)
    numbers, letter = steps.view(float).astype(int), "c" if is_curved else "l"
    for first in range(0, len(starts), _SHAPES_PER_PATH):
        sizes = shapes.sizes[first : first + _SHAPES_PER_PATH].tolist()
        template = "".join(f"M%d %d{letter}" + "%d " * (2 * size - 2) for size in sizes)
        data = template % tuple(numbers[2 * starts[first] :][: 2 * sum(sizes)].tolist())
        yield f'<path d="{data.replace(" -", "-").replace(" M", "M")}"/>'


def _paint_attributes(style: dict[str, Any]) -> str:
    """Translate a Matplotlib style into SVG's attributes for fill and stroke."""
    if "facecolor" in style:
        return f'fill="{style["facecolor"]}"'
    width, dashes = style["linewidth"] / POINTS * _SCALE, style.get("linestyle", "solid")
    paint = f'fill="none" stroke="{style["edgecolor"]}" stroke-width="{width:.1f}"'
    if dashes != "solid":
        paint += f' stroke-dasharray="{" ".join(f"{dash * width:.0f}" for dash in dashes[1])}"'
    cap = style["capstyle"].replace("projecting", "square")
    return f'{paint} stroke-linecap="{cap}" stroke-linejoin="round"'


def _text(item: Text) -> Iterator[str]:
    """Yield a <text> element for each line of a text."""
    style, (x, y) = item.style, (item.at.real * _SCALE, item.at.imag * _SCALE)
    size = style["size"] / POINTS * _SCALE
    anchor = {"left": "start", "center": "middle", "right": "end"}[style.get("ha", "left")]
    for i, line in enumerate(item.text.split("\n")):
        baseline = y + size * ((0.8 if style["va"] == "top" else 0.32) + 1.25 * i)
        yield (
            f'<text x="{x:.0f}" y="{baseline:.0f}" font-size="{size:.0f}" fill="{style["color"]}" '
            f'text-anchor="{anchor}">{escape(line, quote=False)}</text>'
        )


def _box(corner: complex, size: complex) -> list[int]:
    """Return a rectangle's x, y, width and height in SVG units."""
    return [round(_SCALE * n) for n in (corner.real, corner.imag, size.real, size.imag)]


def svg_of(items: list[Marks | Text], corner: complex, size: complex) -> bytes:
    """Return the SVG document of a canvas's items, at true size on a white background."""
    rectangle, whole = '<rect x="{}" y="{}" width="{}" height="{}"', _box(corner, size)
    lines = [
        '<?xml version="1.0" encoding="utf-8"?>',
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
        f'width="{size.real * POINTS:.2f}pt" height="{size.imag * POINTS:.2f}pt" '
        f'viewBox="{" ".join(map(str, whole))}" font-family="DejaVu Sans, Verdana, sans-serif">',
        rectangle.format(*whole) + ' fill="white"/>',
    ]
    written: dict[int, str] = {}
    for item in items:
        if isinstance(item, Text):
            lines += _text(item)
        elif len(item.shapes.sizes):
            more = f' id="{item.style["gid"]}"' if item.style.get("gid") else ""
            if item.window:
                clip = f"box{len(lines)}"
                box = rectangle.format(*_box(*item.window))
                lines.append(f'<clipPath id="{clip}">{box}/></clipPath>')
                more += f' clip-path="url(#{clip})"'
            lines.append(f"<g {_paint_attributes(item.style)}{more}>")
            if name := written.get(id(item.shapes)):
                lines.append(f'<use xlink:href="#{name}"/></g>')
            else:
                name = written[id(item.shapes)] = f"s{len(written)}"
                lines += [f'<g id="{name}">', *_paths(item.shapes, item.is_curved), "</g></g>"]
    return "\n".join([*lines, "</svg>\n"]).encode(errors="replace")
