"""Drawing several grounds side by side, each under a caption."""

import tempfile
from pathlib import Path
from typing import Any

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
