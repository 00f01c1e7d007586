"""The public samples of the TesseLace and Whiting indexes, where they lie beside the checkout."""

import csv
from collections import defaultdict

import pytest
from conftest import SAMPLES, needs_samples

import lacesat

pytestmark = needs_samples


def rows(name):
    return list(csv.DictReader((SAMPLES / name).read_text().splitlines(), delimiter="\t"))


@pytest.mark.long
def test_templates_are_valid_and_have_their_folders_holes():
    paths = sorted(SAMPLES.glob("templates/**/*.txt"))
    assert len(paths) == 344
    for path in paths:
        ground = lacesat.read_one(path).ground
        holes = "_".join(map(str, sorted(set(lacesat.describe(ground).holes))))
        assert holes == path.parent.name or not path.parent.name[0].isdigit(), path
        assert (ground.tile is None) == path.name.startswith("R3M3")
        for to in ["tile", "inkscape", "json"] + ["groundforge"] * bool(ground.tile):
            assert lacesat.read_one(lacesat.convert(ground, to)).ground == ground


@pytest.mark.long
def test_links_and_templates_agree_and_so_do_families():
    families = defaultdict(set)
    for row in rows("tesselace-links.tsv"):
        template = lacesat.read_one(SAMPLES / "templates" / row["template"]).ground
        link = lacesat.read_one(row["link"]).ground
        assert link.canonical() == template.canonical() or "R3M3" in row["template"]
        families[row["index_family"]] |= {lacesat.describe(g).family for g in (link, template)}
    keys = [families[name] for name in ("diamond", "kat", "bias")]
    assert list(map(len, keys)) == [1, 1, 1]
    assert len(set().union(*keys)) == 3


def test_whiting_links():
    for row in rows("whiting-links.tsv"):
        pattern = lacesat.read_one(row["link"])
        assert lacesat.read_one(lacesat.convert(pattern, "json")) == pattern
        if row["verdict"]:
            assert pattern.ground.tile == row["rectangle"]
            assert str(lacesat.verify(pattern)).startswith(row["verdict"])
            assert lacesat.read_one(lacesat.convert(pattern, "groundforge")) == pattern


def test_the_tables_read_as_they_are():
    assert len(list(lacesat.read(SAMPLES / "tesselace-links.tsv"))) == 321
    assert len(list(lacesat.read(SAMPLES / "whiting-links.tsv"))) == 32
