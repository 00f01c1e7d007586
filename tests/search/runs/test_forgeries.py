"""Run folders whose checksums are right and whose contents are not."""

import hashlib
import io
import shutil
from dataclasses import replace

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import lacesat
from lacesat import InputError
from lacesat.search.runs.store.folder import RunFolder
from lacesat.search.runs.store.manifest import sealed, unsealed


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("forgeries") / "run"
    assert len(list(lacesat.enumerate_grounds("2x3", out=folder))) == 31
    return folder


@pytest.fixture
def run(original, tmp_path):
    return RunFolder(shutil.copytree(original, tmp_path / "run"))


def fullest(run):
    return max(run.survey().records.values(), key=lambda record: record.count)


def retyped(change):
    def forge(run, record):
        tiles = pq.read_table(run.grounds_path(record.number))["tile"].to_pylist()
        pq.write_table(pa.table({"tile": change(tiles)}), content := io.BytesIO())
        checksum = hashlib.sha256(content.getvalue()).hexdigest()
        run.save(replace(record, sha256=checksum), content.getvalue())

    return forge


def fileless(run, record):
    run.grounds_path(record.number).unlink()
    run.save(replace(record, sha256=None), None)


FORGERIES = {
    "commas moved": retyped(lambda tiles: [t[0] + "," + t[1:].replace(",", "") for t in tiles]),
    "a foreign letter": retyped(lambda tiles: [t.replace("-", "X") for t in tiles]),
    "one too many": retyped(lambda tiles: [*tiles, tiles[0]]),
    "another ground": retyped(lambda tiles: [*tiles[1:], tiles[1]]),
    "no text": retyped(lambda tiles: list(range(len(tiles)))),
    "no file": fileless,
    "a count in words": lambda run, record: run.save(replace(record, count="3"), None),
    "a time in words": lambda run, record: run.save(replace(record, seconds="3"), None),
}


@pytest.mark.parametrize("kind", FORGERIES)
def test_nothing_vouches_for_grounds_that_it_has_not_read(run, cli, tmp_path, kind):
    record = fullest(run)
    FORGERIES[kind](run, record)
    code, out, _ = cli("audit", run.path, "--sample", 0)
    assert code == 1 and f"{record.number:06}" in out
    code, _, err = cli("export", run.path)
    assert code == 2 and f"{record.number:06}" in err
    assert cli("merge", run.path, "--out", tmp_path / "all").code == 2
    assert not (tmp_path / "all").exists()


@pytest.mark.parametrize(
    "change",
    [{"variants": [1]}, {"variants": None}, {"cubes": [["a"]]}, {"part": [1]}, {"problem": []}],
    ids=str,
)
def test_a_manifests_values_have_their_types(run, change):
    file = run.path / "manifest.json"
    file.write_text(sealed(unsealed(file.read_bytes()) | change))
    with pytest.raises(InputError, match="is damaged"):
        lacesat.status(run.path)


@pytest.mark.parametrize("version", [1, 2, 3])
@pytest.mark.parametrize("unit", [[9999], [-1], [0] * 7, [99] * 9], ids=str)
def test_a_manifests_cubes_are_units_of_its_partition(tmp_path, original, version, unit):
    stored = unsealed((original / "manifest.json").read_bytes())
    (tmp_path / "manifest.json").write_text(sealed(stored | {"version": version, "cubes": [unit]}))
    with pytest.raises(InputError, match="is damaged"):
        lacesat.status(tmp_path)
    assert "is damaged" in lacesat.audit(tmp_path).faults[0]


def test_a_record_with_a_key_that_is_no_text_is_damaged(run):
    file = run.record_path(fullest(run).number)
    file.write_text(sealed({"\udcff": 1} | unsealed(file.read_bytes())))
    assert lacesat.status(run.path).damaged == (f"{file} is damaged",)


def test_a_manifest_has_limits(run, monkeypatch):
    file = run.path / "manifest.json"
    for value in ("[" * 100_000, "9" * 5000):
        file.write_text(f'{{"format": "lacesat-run", "version": 1, "cubes": {value}}}')
        with pytest.raises(InputError, match="is damaged"):
            lacesat.status(run.path)
    monkeypatch.setattr("lacesat.support.files.MAX_BYTES", 1000)
    with pytest.raises(InputError, match="past the limit of 1,000 bytes"):
        lacesat.status(run.path)


def test_another_runs_records_are_not_believed(tmp_path):
    lacesat.count("2x3", out=tmp_path / "all")
    assert lacesat.count("2x3", pairs=3, out=tmp_path / "some") < 31
    shutil.copytree(tmp_path / "some" / "cubes", tmp_path / "all" / "cubes", dirs_exist_ok=True)
    assert lacesat.status(tmp_path / "all").finished == 0
    assert lacesat.count("2x3", out=tmp_path / "all") == 31


def test_merge_reports_no_count_that_differs_from_its_parts(tmp_path):
    for name in ("part", "all"):
        lacesat.count("2x3", out=tmp_path / name)
    whole = RunFolder(tmp_path / "all")
    whole.save(replace(fullest(whole), count=99), None)
    with pytest.raises(InputError, match="disagree on unit of work"):
        lacesat.merge([tmp_path / "part"], whole.path)


@pytest.mark.long
def test_merge_refuses_cubes_that_leave_a_gap(run, tmp_path):
    cubes = [cube for i, cube in enumerate(run.manifest.cubes) if i != fullest(run).number]
    with RunFolder.writing(tmp_path / "gap", replace(run.manifest, cubes=cubes)):
        pass
    assert lacesat.count("2x3", out=tmp_path / "gap") < 31
    with pytest.raises(InputError, match="do not cover"):
        lacesat.merge([tmp_path / "gap"], tmp_path / "all")


def test_a_transfer_count_takes_no_piece_of_another(tmp_path):
    lacesat.count("2x3", engine="transfer", out=tmp_path / "all")
    lacesat.count("2x3", engine="transfer", pairs=3, out=tmp_path / "some")
    wanted, pieces = (
        RunFolder(tmp_path / "some").manifest,
        RunFolder(tmp_path / "all").manifest.cubes,
    )
    for name, cubes, message in [
        ("more", pieces, "is damaged"),
        ("fewer", wanted.cubes[1:], "do not make up"),
    ]:
        with RunFolder.writing(tmp_path / name, replace(wanted, cubes=cubes)):
            pass
        with pytest.raises(lacesat.LacesatError, match=message):
            lacesat.count("2x3", engine="transfer", pairs=3, out=tmp_path / name)
