"""Draw the pictures in docs/images/ and results/. Run symmetric.py and graphs.py first.

The screenshot of the studio needs Chromium.
"""

import io
import tempfile
import tomllib

import browsing
from common import RESULTS, ROOT, load
from PIL import Image, ImageOps
from sheets import sheet

import lacesat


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
pieces = []
with tempfile.TemporaryDirectory() as scratch:
    for name in ("spiders", "fans", "roundel", "mat"):
        piece = lacesat.compose(tomllib.loads(lacesat.example(name).text))
        lacesat.draw(piece, f"{scratch}/piece.png", kind="thread")
        with Image.open(f"{scratch}/piece.png") as image:
            pieces.append(image.convert("RGB"))
row = Image.new("RGB", (2100, 680), "white")
for i, image in enumerate(pieces[1:]):
    row.paste(ImageOps.pad(image, (680, 680), Image.Resampling.LANCZOS, "white"), (710 * i, 0))
for name, image in (("bookmark", pieces[0].rotate(90, expand=True).reduce(4)), ("pieces", row)):
    image.quantize(24).save(IMAGES / f"{name}.png", optimize=True)
with browsing.studio() as (page, _):
    page.locator("#target select").select_option("b1")
    page.get_by_label("its mirror images").check()
    browsing.milliseconds_of_click(page, "CTC")
    page.locator("#threads .sheet").click()
    page.locator("#threads .tag").first.wait_for()
    page.set_viewport_size({"width": 1366, "height": 690})
    shot = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    shot.quantize(128, Image.Quantize.FASTOCTREE).save(IMAGES / "studio.png", optimize=True)
rose = lacesat.read_one("rose")
sheet(
    IMAGES / "rose.png",
    [
        ("--kind pair", rose, {}),
        ("--kind thread", rose, {"kind": "thread", "threads": [5, 6]}),
    ],
    across=2,
)
unreached = [row["graph"] for row in load("graph-periods.csv") if not row["ground"]]
shown = [
    "links1:2,4,1,5,3,7,9,11,0,10,8,6",
    "links1:1,2,4,6,8,10,5,11,3,7,9,0",
    "links1:2,4,6,8,3,9,11,5,10,0,7,1",
]
assert set(shown) <= set(unreached)
threads = {"kind": "thread", "width": 14, "length": 14, "wraps": 26}
sheet(
    IMAGES / "graphs.png",
    [(name, name, threads) for name in ["spider", *shown]],
    across=4,
    inches=3.4,
)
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
