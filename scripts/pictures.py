"""The pictures in docs/images/ and results/. Run symmetric.py and graphs.py first."""

import tempfile
import tomllib
from pathlib import Path
from typing import Any

from common import RESULTS, ROOT, load
from matplotlib.figure import Figure
from matplotlib.image import imread
from PIL import Image

import lacesat

Panel = tuple[str, Any, dict[str, Any]]
"""A caption, a ground, and the options to draw it with."""


def sheet(target: Path, panels: list[Panel], across: int, inches: float = 4) -> None:
    down = -(-len(panels) // across)
    figure = Figure(figsize=(inches * across, 1.14 * inches * down))
    figure.subplots_adjust(0.01, 0.01, 0.99, 1 - 0.11 / down, wspace=0.03, hspace=0.13)
    with tempfile.TemporaryDirectory() as folder:
        for i, (caption, ground, options) in enumerate(panels, 1):
            lacesat.draw(ground, f"{folder}/panel.png", **options)
            axes = figure.add_subplot(down, across, i)
            axes.imshow(imread(f"{folder}/panel.png"))
            axes.set_title(caption)
            axes.set_anchor("N")
            axes.set_axis_off()
    target.parent.mkdir(exist_ok=True)
    figure.savefig(target, dpi=130)
    Image.open(target).convert("RGB").quantize(64, Image.Quantize.FASTOCTREE).save(
        target, optimize=True
    )


def found(period: str, group: str, seed: int) -> lacesat.Ground:
    return next(lacesat.find(period, symmetry=group, primitive=True, seed=seed))


IMAGES = ROOT / "docs" / "images"
size = {"width": 16, "length": 16}
large, small = found("16x16", "p4m", 1), found("6x6", "p4g", 1)
sheet(
    IMAGES / "found.png",
    [
        ("16x16, p4m: pairs", large, {"width": 17, "length": 17}),
        ("the same ground: threads", large, {"kind": "thread", **size}),
        ("6x6, p4g: threads", small, {"kind": "thread", "threads": [9, 10, 17, 18]}),
    ],
    across=3,
)
names = ("bookmark", "insertion", "mat")
pieces = [lacesat.compose(tomllib.loads(lacesat.example(name).text)) for name in names]
with tempfile.TemporaryDirectory() as scratch:
    drawn = []
    for piece in pieces:
        lacesat.draw(piece, f"{scratch}/piece.png", kind="thread", pin_distance=7)
        with Image.open(f"{scratch}/piece.png") as image:
            drawn.append(image.convert("RGB").reduce(2))
bookmark = drawn[0].rotate(90, expand=True)
below = drawn[1].rotate(90, expand=True), drawn[2]
both = Image.new("RGB", (sum(i.width for i in below), below[1].height), "white")
both.paste(below[0], (0, (below[1].height - below[0].height) // 2))
both.paste(below[1], (below[0].width, 0))
for name, image in (("bookmark", bookmark), ("pieces", both)):
    image.quantize(32).save(IMAGES / f"{name}.png", optimize=True)
rose = lacesat.read_one("rose")
sheet(
    IMAGES / "rose.png",
    [
        ("--kind pair", rose.with_stitches("CTpCT", "a1=CT", "c3=CT"), {}),
        ("--kind thread", rose, {"kind": "thread", "threads": [5, 6]}),
    ],
    across=2,
)
unreached = [row["graph"] for row in load("graph-periods.csv") if not row["ground"]]
shown = ["links1:1,3,5,7,0,6,4,2", "@2", "@3"]
assert set(shown) <= set(unreached)
threads = {"kind": "thread", "width": 12, "length": 12}
sheet(IMAGES / "graphs.png", [(name, name, threads) for name in ["spider", *shown]], across=4)
examples = []
for row in load("examples.csv"):
    patch = (
        {"width": 17, "length": 17} if row["lattice"] == "square" else {"width": 23, "length": 13}
    )
    options = {"lattice": row["lattice"], "axes": True, **patch}
    examples.append((f"{row['group']} ({row['orbifold']})", row["ground"], options))
sheet(RESULTS / "examples.png", examples, across=6, inches=3)
knights = [
    (f"{r['period']}, {r['group']}", r["ground"], {}) for r in load("knight.csv") if r["ground"]
]
sheet(RESULTS / "knight.png", knights, across=3, inches=3)
