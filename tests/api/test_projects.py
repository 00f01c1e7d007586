"""What the studio asks of the API: projects and their file, diagrams, sketches and plans."""

import io
import json
import random
from itertools import product
from xml.etree import ElementTree

import pytest
from conftest import ROOT, grounds, in_process, long
from pypdf import PdfReader

import lacesat
from lacesat import Arc, Ground, InputError, Project, RunError
from lacesat.model.equivalence import equivalences
from lacesat.model.ground import image
from lacesat.model.steps import PAPER

STORED = ROOT / "tests" / "stored" / "studio-v1"
ROSE_TILE = "5831,-4-7,3158,-7-4"


def with_strip(project, **keys):
    return project.changed(strip=project["strip"] | keys)


@pytest.mark.parametrize(
    ("source", "options"),
    [
        ("rose", {}),
        ("rose", {"edge": "twisted", "width": 7}),
        ("kat", {"edge": "straight,winkie", "width": 9}),
        ("bias", {"relax": True}),
        ("spider", {}),
        ("arcs1:2x2:0,0,1,-1/0,0,-1,-1/1,1,1,-1/1,1,-1,-1", {"edge": "straight"}),
    ],
)
def test_each_stitch_in_a_diagram_is_named_as_it_is_set(source, options):
    lace = lacesat.read_one(source)
    names = list(Project.of(source).stitches) if "arcs" not in source else ["a1", "b2"]
    words = {name: "C" + "T" * i for i, name in enumerate(names, 1)}
    shown = lacesat.diagrams(lace, stitch=[f"{n}={w}" for n, w in words.items()], **options)
    named = [(name, work.stitch) for (_, _, name), work in zip(shown.stitches, shown.strip.work)]
    assert {item for item in named if item[0]} == set(words.items())


def test_the_diagrams_share_a_frame_at_true_scale():
    shown = lacesat.diagrams("torchon", width=5, length=9, wraps=24)
    pairs, threads = (ElementTree.fromstring(s) for s in (shown.pair_svg, shown.thread_svg))
    assert pairs.get("viewBox") == threads.get("viewBox")
    assert shown.millimetres[1] == pytest.approx(8 * 2.5)
    rows = [y for _, y, _ in shown.stitches]
    assert (max(rows) - min(rows)) * shown.scale == pytest.approx(20, abs=0.1)
    places = [place for thread in shown.threads for place in thread]
    assert all(0 < x < shown.size[0] and 0 < y < shown.size[1] for x, y in places)
    assert len(shown.threads) == 2 * shown.strip.pairs


def test_mirror_images_get_the_mirrored_stitch():
    rose = Project.of(ROSE_TILE)
    assert set(rose.images("b2")) == {"b2", "d2", "b4", "d4"}
    assert rose.with_stitch("CTL", "b2", images=True)["lace"]["stitches"] == {
        "b2": "CTL", "d2": "CTR", "b4": "CTR", "d4": "CTL",
    }  # fmt: skip
    assert rose.with_stitch("CT", "b2")["lace"]["stitches"] == {"b2": "CT"}
    assert set(rose.with_stitch("CT", "b2").with_stitch("CTC").stitches.values()) == {"CTC"}
    assert list(Project.of("spider").images("4")) == ["4"]


@pytest.mark.parametrize("relax", [False, True])
def test_an_upright_mirror_wins_over_an_upside_down_match(relax):
    words = with_strip(Project.of("rose"), relax=relax).with_stitch("CTCLLL", "b1", True).stitches
    assert [words[name] for name in ("b1", "d3", "d1", "b3")] == 2 * ["CTCLLL"] + 2 * ["CTCRRR"]


def symmetries(ground):
    """Yield (map of points, sign of x, sign of y) for each flip and shift that keeps the lines."""
    rows, columns = ground.period.rows, ground.period.columns

    def lines(sx, sy, i, j):  # each by its doubled midpoint, and its direction down the pillow
        return {
            (
                (sx * (2 * x + dx) + 2 * i) % (2 * columns),
                (sy * (2 * y + dy) + 2 * j) % (2 * rows),
                sx * sy * dx,
                dy,
            )
            for x, y, dx, dy in ground.arcs
        }

    for sx, sy, i, j in product((1, -1), (1, -1), range(columns), range(rows)):
        if lines(sx, sy, i, j) == lines(1, 1, 0, 0):
            points = ground.vertices
            yield {(x, y): ((sx * x + i) % columns, (sy * y + j) % rows) for x, y in points}, sx, sy


@pytest.mark.long
def test_mirror_images_agree_with_the_geometry_of_many_grounds():
    mirrored = 0
    for ground in (*grounds("2x2"), *grounds("2x3"), *grounds("3x2")):
        project, found = Project.of(ground), list(symmetries(ground))
        names = dict(zip(ground.vertices, project.stitches))
        for point, name in names.items():
            images = project.images(name)
            assert set(images) == {names[to[point]] for to, _, _ in found}
            for other, is_swapped in images.items():
                ways = [(sy < 0, sx < 0) for to, sx, sy in found if names[to[point]] == other]
                assert is_swapped == min(ways)[1], (str(ground), name, other)
                mirrored += is_swapped
    assert mirrored > 30


@in_process
@pytest.mark.parametrize("source", ["links1:3,2,1,0", long("spider")])
def test_a_graph_takes_its_stitches_onto_a_grid(source):
    graph = Project.of(source)
    for number in graph.stitches:
        graph = graph.with_stitch("C" + "L" * int(number), number)

    def meetings(lace):
        """Which stitch each pair leads to from which, and on which sides."""
        links, words = lace.ground.to_links(), lace.words
        return {(words[i // 2], i % 2, words[j // 2], j % 2) for i, j in enumerate(links)}

    tiled = graph.on_a_grid().lace
    assert lacesat.verify(tiled) and tiled.ground.period and meetings(tiled) == meetings(graph.lace)


@in_process
def test_no_stitch_is_lost_on_the_way_to_a_grid():
    """This is torchon in a repeat of five stitches, which no small multiple of its tile fits."""
    graph = Project.of("links1:3,4,5,6,7,8,9,0,1,2")
    assert set(graph.with_stitch("CT").on_a_grid().lace.words) == {"CT"}
    with pytest.raises(InputError, match="single stitches do not repeat"):
        graph.with_stitch("CTC", "2").on_a_grid()


def test_footsides_survive_a_width_and_a_ground_that_can_have_none():
    project = with_strip(Project.of("rose"), edge=["winkie", "twisted"], passives=[2, 1])
    for other in ("spider", "7-,12,88"):
        project = project.with_lace(lacesat.read_one(other))
        assert not lacesat.strip(project).band
    project = with_strip(project.with_lace(lacesat.read_one("kat")), width=21)
    assert lacesat.strip(project).band.sides == (("winkie", 2), ("twisted", 1))


def test_troubles_say_what_and_where():
    def troubles(*arcs):
        return lacesat.troubles(Ground.from_arcs("4x4", arcs))

    crossing, rest = troubles((0, 0, 1, 1), (1, 0, -1, 1))
    assert (crossing.kind, set(crossing.arcs)) == ("wrong", {(0, 0, 1, 1), (1, 0, -1, 1)})
    assert (rest.kind, rest.points) == ("open", ((0, 0), (1, 0), (0, 1), (1, 1)))
    crowded = troubles((0, 0, 1, 1), (1, 0, 0, 1), (2, 0, -1, 1))[0]
    assert (crowded.text[:18], crowded.points) == ("3 pairs come to b2", ((1, 1),))
    assert [t.kind for t in lacesat.troubles("7-,12,88")] == ["note"]
    assert "fall apart" in lacesat.troubles("links1:1,0,3,2")[0].text
    chance = random.Random(1)
    for ground in chance.sample(grounds("3x3"), 40):
        assert lacesat.troubles(ground) == []
        other = Arc(chance.randrange(3), chance.randrange(3), *chance.choice(PAPER))
        assert lacesat.troubles(Ground(ground.period, ground.arcs ^ {other}))


def test_finishing_gives_every_ground_with_the_strokes_or_a_least_core():
    period, chance, cores = lacesat.Period(2, 3), random.Random(2), 0
    everywhere = {image(g, e) for g in grounds("2x3") for e in equivalences(period, PAPER)}
    arcs = [Arc(*point, *step) for point in period.points() for step in PAPER]

    def having(strokes):
        return {ground for ground in everywhere if ground.arcs >= set(strokes)}

    for size in [1, 2, 3, 4] * 5:
        sketch = Ground(period, frozenset(chance.sample(arcs, size)))
        try:
            found = list(lacesat.finish(sketch))
            assert len(found) == len(set(found)) and set(found) == having(sketch.arcs) != set()
        except lacesat.NoFinish as error:
            core, cores = set(error.arcs), cores + 1
            assert core <= sketch.arcs and not having(core)
            assert all(having(core - {arc}) for arc in core)
    assert 3 < cores < 17


def test_finishing_with_a_symmetry(monkeypatch):
    sketch = Ground.from_arcs("4x4", [(1, 2, 1, 0)])
    found = list(lacesat.finish(sketch, symmetry="p4m"))
    assert found and {lacesat.describe(ground).symmetry for ground in found} == {"p4m"}
    with pytest.raises(lacesat.NoFinish, match="no ground with a repeat of this size"):
        next(lacesat.finish(Ground.from_arcs("1x1", []), symmetry="p4g"))
    monkeypatch.setattr("lacesat.search.engines.sat.finishing.check", lambda ground: False)
    with pytest.raises(RunError, match="fails the verifier"):
        next(lacesat.finish(sketch))


def test_a_project_of_nothing_is_refused():
    with pytest.raises(InputError, match="no ground"):
        Project.of([])


def test_strokes_and_the_ways_to_finish_them():
    project = Project.of("rose").changed(sketch={"period": "2x2"}).with_stroke((3, 1), (3, 0))
    assert project["sketch"]["drawn"] == [[1, 0, 0, 1]]
    assert not project.with_stroke((1, 4), (1, 5)).sketch.arcs
    with pytest.raises(InputError, match="cannot go so far"):
        project.with_stroke((0, 0), (2, 2))
    ways, seen = list(lacesat.finish(project.sketch)), []
    for _ in range(len(ways) + 1):
        seen.append((project := project.finished()).sketch)
    assert seen == [*ways, ways[0]] and len(ways) > 1


def test_a_stroke_leaves_the_added_pairs_the_solvers():
    finished = Project.of("rose").changed(sketch={"period": "2x2"}).finished()
    (x, y, dx, dy), *others = finished["sketch"]["added"]
    rubbed = finished.with_stroke((x, y), (x + dx, y + dy))
    assert (rubbed["sketch"]["drawn"], rubbed["sketch"]["added"]) == ([], others)
    project = rubbed.with_stroke((x, y), (x + dx, y + dy))
    assert project["sketch"]["drawn"] == [[x, y, dx, dy]]
    assert project.finished().sketch != project.finished().finished().sketch


def test_rose_in_a_file_of_version_1_keeps_the_stitches_that_it_had():
    region = [{"shape": "band", "rows": [4, 8], "ground": "Rose ground"}]
    design = {"width": 9, "length": 12, "background": "rose", "region": region, "title": "rose"}
    keys = {"format": "lacesat-studio", "lace": {"ground": "rose"}, "design": design}
    old, new = (Project(keys | {"version": version}) for version in (1, 2))
    assert set(old.stitches.values()) == {"CTpCT"} < set(new.stitches.values())
    as_tiles = {"background": ROSE_TILE, "region": [region[0] | {"ground": ROSE_TILE}]}
    assert (old["design"], new["design"]) == (design | as_tiles, design)


@pytest.mark.long
def test_regions_settle_where_they_fit():
    def designed(*regions, **keys):
        design = {"width": 15, "length": 30, "passives": 1, "region": list(regions)}
        return Project.of("rose").changed(design=design | keys)

    spider = {"motif": "spider", "centre": [7, 5]}
    assert "overlap" in designed(spider, spider).plan()["fault"]
    project = designed(spider, spider).placed(1, 0, 9)
    assert project["design"]["region"][1]["centre"] == [7, 15] and not project.plan()["fault"]
    assert project.plan()["regions"][1]["outline"] == [(7, 12), (10, 15), (7, 18), (4, 15)]
    design = designed({"motif": "fan", "centre": [9, 8]}).placed(0)["design"]
    assert (design["region"][0]["centre"], design["passives"]) == ([14, 8], [1, 0])
    block = {"shape": "rectangle", "columns": [0, 4], "rows": [40, 44], "ground": "kat"}
    assert designed(block).plan()["fault"] and not designed(block).placed(0).plan()["fault"]
    with pytest.raises(InputError, match="no place was found"):
        designed(spider, width=5).placed(0)


def test_a_design_on_disk_may_name_a_file_but_a_project_may_not(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.txt").write_text("kat")
    (tmp_path / "d.toml").write_text("Title: Edge\rWidth: 30mm\nLength: 8\nBackground: mine.txt")
    project = Project.of(tmp_path / "d.toml")
    assert (project["title"], project["design"]["width"]) == ("Edge", 13)
    (tmp_path / "mine.txt").unlink()
    assert str(lacesat.read_one(project["design"]["background"]["ground"]).ground)[:4] == "B-C-"
    assert not project.plan()["fault"]


@pytest.mark.parametrize(("version", "ground_angle"), [(1, None), (2, 60)])
def test_a_stored_studio_file_opens_whole(version, ground_angle):
    file = STORED.with_name(f"studio-v{version}") / "work.lace.json"
    keys = json.loads(file.read_text())
    strip = keys["strip"] | {"ground_angle": ground_angle}
    assert Project.of(file) == keys | {"version": 3, "strip": strip}


def test_the_command_line_opens_a_studio_file(cli, tmp_path):
    file = STORED / "work.lace.json"
    saved = Project.of(file)
    assert saved.piece.motifs and saved.sketch.arcs
    assert "p4m" in cli("describe", file).out
    words = [ROSE_TILE, "--stitch", "b2=CTC", "--length", 6, "--width"]
    assert cli("strip", file) == cli("strip", *words, 8, "--edge", "twisted,winkie")
    assert cli("strip", file, "--width", 4, "--edge", "plain") == cli("strip", *words, 4)
    assert cli("draw", file, "--kind", "thread", "-o", tmp_path / "t.svg").code == 0
    assert "#d55e00" in (tmp_path / "t.svg").read_text()


@pytest.mark.slow
def test_a_studio_file_is_printed_as_a_whole_pattern(cli, tmp_path):
    file = STORED / "work.lace.json"
    assert cli("draw", file, "--kind", "pattern", "-o", tmp_path / "p.pdf").code == 0
    text = " ".join(page.extract_text() for page in PdfReader(tmp_path / "p.pdf").pages)
    for part in (
        "Kept work",
        "rose ground",
        "24 wraps",
        "distance 5 mm",
        "winkie",
        "Working order",
    ):
        assert part in text
    assert (
        "must end in .pdf" in cli("draw", file, "--kind", "pattern", "-o", tmp_path / "p.png").err
    )


@pytest.mark.long
@in_process
def test_compose_takes_a_studio_file_and_reports_its_progress():
    file, reports = STORED / "work.lace.json", []
    piece = lacesat.compose(file, progress=reports.append)
    assert (piece.title, piece.pairs) == ("Kept work", Project.of(file).piece.pairs)
    design = {
        "width": 9,
        "length": 8,
        "region": [{"shape": "rectangle", "columns": [3, 5], "rows": [3, 4], "ground": "rose"}],
    }
    lacesat.compose(design, progress=reports.append)
    assert len({report.done for report in reports}) > 2


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 4}, "this lacesat reads up to version 3"),
        ({"titel": ""}, "did you mean 'title'"),
        ({"title": "x" * 201}, "limit of 200"),
        ({"lace": {"ground": 5}}, "ground takes text"),
        ({"lace": {"ground": "rose", "stitches": {"a2": "CT"}}}, "a2 is no vertex"),
        ({"strip": {"edge": "straight"}}, "strip: edge takes the two edges"),
        ({"strip": {"width": 10**9}}, "limit of 100,000 points"),
        ({"threads": {"first": "red"}}, "numbers and colours"),
        ({"sketch": {"drawn": [[1, 2]]}}, "sketch: drawn takes a list of arcs"),
        ({"design": []}, "design takes a table"),
    ],
)
def test_a_damaged_studio_file(change, cause):
    with pytest.raises(InputError, match=cause):
        lacesat.strip(io.BytesIO(json.dumps(dict(Project.of("rose")) | change).encode()))
