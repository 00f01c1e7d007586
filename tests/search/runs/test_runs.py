"""Run folders: the digest, resuming, audits and merges, under damage, kills and on a cluster."""

import errno
import functools
import json
import os
import shutil
import socket
from dataclasses import replace
from pathlib import Path

import duckdb
import psutil
import pytest
from conftest import (
    LACESAT,
    ROOT,
    background,
    grounds,
    in_process,
    is_gone,
    long,
    needs_posix,
    slow,
    wait_until,
    without_workers,
)
from dask_cluster import cluster

import lacesat
from lacesat import InputError
from lacesat.search.encoding import recipe
from lacesat.search.problem import digest
from lacesat.search.runs.store.folder import RunFolder, locked

PERIOD = "3x5"


@functools.cache
def undisturbed(period=PERIOD):
    with without_workers():
        return lacesat.tally(period, engine="propagate", jobs=1)


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def finished(folder):
    return len(list(folder.glob("cubes/*.json")))


def truncate(path):
    os.truncate(path, path.stat().st_size // 2)


def assert_resumes_whole(folder, engine):
    with without_workers():
        assert lacesat.count(PERIOD, out=folder, engine=engine) == undisturbed().count
        assert lacesat.audit(folder, sample=1, jobs=1).faults == ()
    tiles = list(lacesat.export(folder))
    assert len(set(tiles)) == len(tiles) == undisturbed().count
    assert lacesat.status(folder).digest == undisturbed().digest


def lines_of(period):
    """Return what `enumerate` prints."""
    return "".join(f"{ground}\n" for ground in grounds(period))


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("runs") / "run"
    assert len(list(lacesat.enumerate_grounds("2x3", out=folder))) == 31
    return folder


@pytest.fixture
def folder(original, tmp_path):
    return shutil.copytree(original, tmp_path / "run")


@pytest.mark.parametrize("steps", ["paper", long("knight")])
def test_the_digest_is_as_documented(steps):
    def mix(z):
        z = (z + 0x9E3779B97F4A7C15) % 2**64
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
        return z ^ z >> 31

    def key(x, y, dx, dy):
        return mix(y << 24 | x << 16 | dx % 256 << 8 | dy)

    found = grounds("2x3", steps)
    total = sum(mix(sum(key(*arc) for arc in ground.arcs)) for ground in found) % 2**64
    assert lacesat.tally("2x3", steps=steps).digest == f"{total:016x}"
    assert digest.of_text(found[0].period, "".join(f"{g}\n" for g in found).encode()) == (
        len(found),
        total,
    )


def test_a_finished_run_is_printed_again_and_left_as_it_is(folder, cli):
    before, wanted = snapshot(folder), cli("enumerate", "2x3").out
    assert cli("enumerate", "2x3", "--out", folder).out == wanted == lines_of("2x3")
    assert cli("export", folder).out == wanted
    assert cli("count", "2x3", "--out", folder).out == "31\n"
    assert "complete" in cli("status", folder).out
    assert cli("audit", folder, "--all").code == 0
    assert snapshot(folder) == before


def test_duckdb_opens_a_described_catalogue(tmp_path):
    lacesat.count("2x4", out=tmp_path, describe=True)
    query = f"select tile, symmetry, holes, family from '{tmp_path}/grounds/*.parquet'"
    facts = map(lacesat.describe, grounds("2x4"))
    wanted = [(d.ground, d.symmetry, list(d.holes), d.family) for d in facts]
    assert sorted(duckdb.sql(query).fetchall()) == sorted(wanted)


@pytest.mark.parametrize("options", [long({"steps": "knight"}), {"matching": "?5", "pairs": "2.."}])
def test_constrained_runs_resume_and_audit(tmp_path, options):
    first = list(lacesat.enumerate_grounds("2x3", out=tmp_path, **options))
    assert list(lacesat.enumerate_grounds("2x3", out=tmp_path, **options)) == first != []
    assert lacesat.audit(tmp_path, sample="all").faults == ()


def test_a_stored_version_1_run_opens(tmp_path):
    shutil.copytree(ROOT / "tests" / "stored" / "run-v1", tmp_path / "run")
    assert set(map(lacesat.Ground.parse, lacesat.export(tmp_path / "run"))) == set(grounds("1x2"))
    assert lacesat.audit(tmp_path / "run", sample="all").faults == ()
    assert lacesat.count("1x2", out=tmp_path / "run") == 2


def test_strange_folders_are_refused_untouched(folder, tmp_path):
    (tmp_path / "papers").mkdir()
    (tmp_path / "papers" / "manifest.json").write_text('{"name": "something else"}')
    lacesat.count("2x2", out=tmp_path / "counts")
    shutil.copytree(folder, tmp_path / "future")
    manifest = json.loads((folder / "manifest.json").read_text())
    (tmp_path / "future" / "manifest.json").write_text(json.dumps(manifest | {"version": 5}))
    before = snapshot(tmp_path)
    for period, options, message in [
        ("2x2", {"out": folder}, "another run"),
        ("2x3", {"out": folder, "primitive": True}, "another run"),
        ("2x3", {"out": folder, "part": "1/2"}, "another run"),
        ("2x3", {"out": folder, "describe": True}, "no description columns"),
        ("2x3", {"out": tmp_path / "papers"}, "not a lacesat run"),
        ("2x3", {"out": folder / "manifest.json"}, "not a folder"),
        ("2x3", {"out": tmp_path / "future"}, "format version 5"),
        ("2x2", {"out": tmp_path / "counts"}, "counts only"),
    ]:
        with pytest.raises(InputError, match=message):
            list(lacesat.enumerate_grounds(period, **options))
    with locked(folder), pytest.raises(InputError, match="another process"):
        assert lacesat.status(folder).running
        lacesat.count("2x3", out=folder)
    assert snapshot(tmp_path) == before


@pytest.mark.parametrize("pattern", ["grounds/*.parquet", "cubes/*.json", "manifest.json"])
@pytest.mark.parametrize("damage", [truncate, long(Path.unlink)])
def test_damage_is_named_and_recomputed(folder, cli, pattern, damage):
    victim = min(folder.glob(pattern))
    damage(victim)
    code, out, _ = cli("audit", folder)
    assert code == 1
    assert str(victim) in out
    assert cli("export", folder).code == 2
    assert cli("enumerate", "2x3", "--out", folder).out == lines_of("2x3")
    assert cli("audit", folder).code == 0


def flip_a_bit(path):
    content = bytearray(path.read_bytes())
    content[len(content) // 2] ^= 1
    path.write_bytes(content)


@pytest.mark.parametrize("damage", [lambda path: os.truncate(path, 0), truncate, flip_a_bit])
def test_what_reports_on_a_run_names_a_damaged_parquet_file(folder, cli, damage):
    damage(victim := min(folder.glob("grounds/*.parquet")))
    out = cli("status", folder).out
    assert f"{victim} is damaged" in out and ": damaged" in out and "digest " not in out
    code, out, err = cli("export", folder, "--partial")
    assert code == 0 and 0 < len(out.split()) < 31
    assert f"{victim} is damaged" in err and "not the whole list" in err
    code, _, err = cli("merge", folder, "--out", folder.parent / "all")
    assert code == 2 and f"{victim} is damaged" in err


def test_the_status_of_a_large_run_says_what_it_did_not_check(folder, cli, monkeypatch):
    assert lacesat.status(folder).unchecked == 0
    monkeypatch.setattr("lacesat.search.runs.store.status.BYTES_TO_HASH", 0)
    cut, *others = sorted(folder.glob("grounds/*.parquet"))
    truncate(cut)
    out = cli("status", folder).out
    assert f"{cut} is damaged: it is cut short" in out
    assert f"but not those of {len(others)} Parquet file(s)" in out


@pytest.mark.long
@in_process
def test_an_audit_of_some_cubes_takes_those_that_hold_grounds(tmp_path, cli):
    lacesat.count("2x4", engine="rows", out=tmp_path)
    counts = [record.count for record in RunFolder(tmp_path).survey().records.values()]
    full = sum(map(bool, counts))
    audit = lacesat.audit(tmp_path, sample=full)
    assert full < len(counts) and (audit.sampled_cubes, audit.sampled_grounds) == (full, 126)
    assert "no unit was solved again" in cli("audit", tmp_path, "--sample", 0).out


def test_an_audit_catches_a_wrong_count_and_a_missing_cube(tmp_path):
    lacesat.count("2x3", out=tmp_path)
    run = RunFolder(tmp_path)
    record = max(run.survey().records.values(), key=lambda record: record.count)
    run.save(replace(record, count=record.count + 1), None)
    fault, total = lacesat.audit(tmp_path, sample="all").faults
    assert "holds 32 grounds, but the transfer matrix counts 31" in total
    assert str(run.record_path(record.number)) in fault and "propagate finds" in fault

    cubes = [cube for i, cube in enumerate(run.manifest.cubes) if i != record.number]
    with RunFolder.writing(tmp_path / "gap", replace(run.manifest, cubes=cubes)):
        pass
    assert lacesat.count("2x3", out=tmp_path / "gap") == 31 - record.count
    assert "do not cover" in lacesat.audit(tmp_path / "gap").faults[0]


def test_a_full_disk_loses_no_finished_cube(tmp_path, cli, monkeypatch):
    real = Path.replace

    def fills_up(self, target):
        if finished(tmp_path) >= 5:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return real(self, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", fills_up)
        code, out, err = cli("count", "3x3", "--out", tmp_path)
    assert (code, out) == (4, "")
    assert "No space left" in err
    status = lacesat.status(tmp_path)
    assert (status.finished, status.complete, status.digest) == (5, False, None)
    assert status.seconds_left is not None
    assert lacesat.count("3x3", out=tmp_path) == 274


def test_parts_merge_and_missing_ones_are_named(tmp_path, cli):
    parts = [tmp_path / str(i) for i in (1, 2, 3)]
    for part in parts:
        cli("enumerate", "2x3", "--part", f"{part.name}/3", "--out", part)
    code, _, err = cli("merge", parts[0], parts[2], "--out", tmp_path / "all")
    assert code == 2 and "part 2/3 is missing" in err
    assert not (tmp_path / "all").exists()
    cli("count", "2x2", "--out", tmp_path / "other")
    assert "differ" in cli("merge", *parts, tmp_path / "other", "--out", tmp_path / "all").err
    assert cli("merge", *parts, parts[0], "--out", tmp_path / "all").code == 0
    assert cli("export", tmp_path / "all").out == lines_of("2x3")
    assert lacesat.audit(tmp_path / "all", sample="all").passed


@needs_posix
@pytest.mark.parametrize("cubes, engine", [long([10], "propagate"), slow([1, 20, 100], "sat")])
def test_sigkill_at_several_moments(tmp_path, cubes, engine):
    folder = tmp_path / "run"
    for moment in (folder.exists, *(lambda n=n: finished(folder) >= n for n in cubes)):
        with background(*LACESAT, "enumerate", PERIOD, "--jobs", 2, "--out", folder) as process:
            wait_until(moment)
            workers = psutil.Process(process.pid).children()
        wait_until(lambda workers=workers: all(map(is_gone, workers)))
    assert not lacesat.status(folder).complete
    assert_resumes_whole(folder, engine)


@needs_posix
@pytest.mark.long
def test_killing_one_worker(tmp_path):
    with background(*LACESAT, "enumerate", PERIOD, "--jobs", 2, "--out", tmp_path) as process:
        wait_until(lambda: finished(tmp_path))
        psutil.Process(process.pid).children()[0].kill()
        assert process.wait(timeout=120) == 4
    assert_resumes_whole(tmp_path, engine="propagate")


@needs_posix
@pytest.mark.long
def test_a_cluster_that_loses_its_last_worker_fails(tmp_path, monkeypatch):
    with cluster(tmp_path, 1) as (address, (worker,)):
        reports = []

        def kill(progress):
            """The second report comes once the worker has its cubes."""
            reports.append(progress)
            if len(reports) == 2:
                monkeypatch.setattr("lacesat.support.workers.cluster.WORKER_SECONDS", 0.5)
                worker.kill()

        with pytest.raises(lacesat.RunError, match="no worker for"):
            lacesat.count("5x5", engine="sat", scheduler=address, progress=kill)


def test_the_documented_worker_command_keeps_one_thread_a_process():
    """Dask's `--nworkers auto` picks the number of threads too. A negative number does not."""
    assert "--nworkers -1 --nthreads 1" in (ROOT / "docs" / "how-to" / "runs.md").read_text()


@needs_posix
@pytest.mark.long
def test_a_cluster_repeats_the_cubes_of_a_dead_worker(tmp_path):
    with cluster(tmp_path, 1, 1) as (address, (_, victim)):

        def kill(progress):
            if progress.done:
                victim.kill()

        found = lacesat.enumerate_grounds("3x3", scheduler=address, progress=kill)
        assert list(found) == list(grounds("3x3")) and victim.poll() is not None
        assert lacesat.count("3x3", engine="transfer", scheduler=address) == 274


@needs_posix
@pytest.mark.slow
def test_kills_and_damage_on_a_dask_cluster(tmp_path):
    folder = tmp_path / "run"
    with cluster(tmp_path, 2, 1) as (address, (_, victim)):
        command = [*LACESAT, "enumerate", PERIOD, "--scheduler", address, "--out", folder]
        with background(*command):
            wait_until(lambda: any(folder.glob("grounds/*.parquet")) and finished(folder) >= 10)
        truncate(min(folder.glob("grounds/*.parquet")))
        with background(*command) as process:
            wait_until(lambda: finished(folder) >= 60)
            victim.kill()
            assert process.wait(timeout=240) == 0
        assert lacesat.status(folder).digest == undisturbed().digest
        assert_resumes_whole(folder, "sat")
        assert lacesat.count("4x4", engine="transfer", scheduler=address) == 134012
        assert (
            lacesat.tally(PERIOD, engine="rows", scheduler=address).digest == undisturbed().digest
        )
        assert list(lacesat.enumerate_grounds("3x3", scheduler=address)) == list(grounds("3x3"))


@pytest.mark.long
def test_an_unreachable_scheduler(cli, monkeypatch):
    monkeypatch.setattr("lacesat.support.workers.cluster.CONNECT_SECONDS", 0.2)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        code, out, err = cli("count", "2x2", "--scheduler", f"127.0.0.1:{closed.getsockname()[1]}")
    assert (code, out) == (4, "")
    assert "cannot reach" in err


@needs_posix
@pytest.mark.long
def test_a_transfer_count_survives_a_kill(tmp_path):
    with background(*LACESAT, "count", "6x6", "--engine", "transfer", "--out", tmp_path):
        wait_until(lambda: finished(tmp_path) >= 10)
    assert not lacesat.status(tmp_path).complete
    assert lacesat.count("6x6", engine="transfer", out=tmp_path) == 18_267_357_321_444


@needs_posix
@pytest.mark.long
def test_a_solver_that_holds_its_interpreter_does_not_silence_its_worker(tmp_path, monkeypatch):
    """Dask gives up on a worker that has not answered for `worker-ttl`."""
    import distributed

    def holds_on(formula):
        """Until the test opens the pipe. A call through PyDLL keeps the interpreter's lock."""
        import ctypes

        if os.getpid() == tester:  # which tries the variant before the search
            return
        (tmp_path / "began").touch()
        ctypes.PyDLL(None).open(bytes(tmp_path / "pipe"), os.O_RDONLY)

    def ask(_):
        if (tmp_path / "began").exists() and not answers:
            try:
                answers.append(client.sync(client._run, os.getpid, callback_timeout=10))
            finally:
                os.close(os.open(tmp_path / "pipe", os.O_WRONLY))

    tester = os.getpid()
    os.mkfifo(tmp_path / "pipe")
    monkeypatch.setitem(recipe.FAMILIES, "horizontal", dict(recipe.FAMILIES["horizontal"]))
    lacesat.register_variant("horizontal", "slow", holds_on, symmetric=True)
    slow, answers = lacesat.load_recipe(horizontal="slow"), []
    with (
        cluster(tmp_path, 1) as (address, (worker,)),
        distributed.Client(address, timeout=60) as client,
    ):
        assert lacesat.count("2x2", encoding=slow, scheduler=address, progress=ask) == 12
        assert list(answers[0].values()) == [worker.pid]
        assert not psutil.Process(worker.pid).children()
