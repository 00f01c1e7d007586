"""Windows, macOS and containers. Each test simulates its platform, so all run on Linux."""

import errno
import io
import os
import shutil
import subprocess
import sys
import tomllib

import pytest
from conftest import LACESAT, ROOT, needs_posix, run
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet

import lacesat
from lacesat.support import programs

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
WINDOWS = {"sys_platform": "win32", "platform_machine": "AMD64"}
INTEL_MAC = {"sys_platform": "darwin", "platform_machine": "x86_64"}
LINUX = {"sys_platform": "linux", "platform_machine": "x86_64"}


def asked_for(name, platform):
    """Return the versions of a package that pip may install on a platform, or None if unneeded."""
    lines = map(Requirement, PROJECT["dependencies"] + PROJECT["optional-dependencies"]["proofs"])
    found = [r for r in lines if r.name == name and (not r.marker or r.marker.evaluate(platform))]
    return SpecifierSet(",".join(str(r.specifier) for r in found), True) if found else None


def test_no_platform_needs_a_compiler():
    assert asked_for("cdclkit", WINDOWS) is None and asked_for("cdclkit", LINUX)
    assert "0.63.0" not in asked_for("numba", INTEL_MAC) and "0.63.0" in asked_for("numba", LINUX)
    assert "1.9.dev15" not in asked_for("python-sat", WINDOWS)
    assert list(SpecifierSet(PROJECT["requires-python"]).filter(["3.10", "3.14", "3.15"])) == [
        "3.14"
    ]


@needs_posix
@pytest.mark.parametrize("other, picked", [("3, 12", "python3.12"), ("3, 10", None)])
def test_the_scripts_pass_over_a_python_that_is_too_new(tmp_path, other, picked):
    for name, version in (("python3", "3, 15"), ("python3.12", other)):
        (tmp_path / name).write_text(
            f'#!/bin/sh\n[ "$1" = -c ] || {{ echo {name}; exit 9; }}\n'
            f'exec "{sys.executable}" -c "import sys; sys.version_info = {version}, 0; $2"\n'
        )
        (tmp_path / name).chmod(0o755)
    for name in ("cksum", "cat"):
        (tmp_path / name).symlink_to(shutil.which(name))
    (tmp_path / "pyproject.toml").touch()
    script = f'set -e; root="{tmp_path}"; . "{ROOT}/scripts/venv.sh"; ensure_venv'
    result = subprocess.run(["/bin/sh", "-c", script], env={"PATH": tmp_path}, capture_output=True)
    assert (picked or "needs Python 3.11 to 3.14").encode() in result.stderr
    assert result.returncode == (9 if picked else 2)


@needs_posix
@pytest.mark.parametrize(
    "uv, pip, used, code",
    [(0, 0, ["uv"], 0), (1, 0, ["uv", "pip"], 0), (None, 0, ["pip"], 0), (1, 1, ["uv", "pip"], 2)],
)
def test_uv_installs_if_it_can_and_else_pip(tmp_path, uv, pip, used, code):
    """Stand-ins for both note that they were asked, and exit with the given codes."""
    (tmp_path / ".venv" / "bin").mkdir(parents=True)
    programs = {".venv/bin/python": f'[ "$3" = install ] || exit 0; echo pip >> log; exit {pip}'}
    programs |= {} if uv is None else {"uv": f"echo uv >> log; exit {uv}"}
    for name, body in programs.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
        (tmp_path / name).chmod(0o755)
    for name in ("cksum", "cat", "tee"):
        (tmp_path / name).symlink_to(shutil.which(name))
    (tmp_path / "pyproject.toml").touch()
    script = f'set -eu; root="{tmp_path}"; . "{ROOT}/scripts/venv.sh"; ensure_venv; ensure_venv'
    options = {"env": {"PATH": tmp_path}, "cwd": tmp_path, "capture_output": True, "text": True}
    result = subprocess.run(["/bin/sh", "-c", script], **options)
    assert (result.returncode, result.stdout) == (code, "") and f"with {used[-1]}" in result.stderr
    assert (tmp_path / "log").read_text().split() == used


def test_pythons_own_attributes_are_no_solvers(monkeypatch):
    monkeypatch.setattr("pysat.solvers.SolverNames.__static_attributes__", (), raising=False)
    assert not any(name.startswith("_") for name in lacesat.solvers())


@pytest.mark.long
def test_a_clingo_of_another_version_is_refused_by_name(tmp_path):
    (tmp_path / "clingo.py").write_text("__version__ = '5.7.1'")
    result = run("count", "2x2", "--solver", "clasp", cwd=tmp_path)
    assert result.returncode == 2 and "clingo 5.8 or a later 5.x, not 5.7.1" in result.stderr
    assert "clasp" not in run("solvers", cwd=tmp_path).stdout


def test_patterns_are_expanded_where_no_shell_does(cli, tmp_path):
    for i in (1, 2):
        lacesat.count("2x2", part=f"{i}/2", out=tmp_path / "[parts]" / str(i))
        (tmp_path / f"{i}.txt").write_text("torchon")
    assert "12" in cli("merge", tmp_path / "[parts]" / "*", "--out", tmp_path / "all").out
    assert cli("verify", tmp_path / "?.txt", "?tile=8,1").out.count("valid") == 3


def test_redirected_output_holds_any_name(tmp_path):
    (tmp_path / "krajka_č.txt").write_text("8")
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    result = run("verify", "krajka_č.txt", cwd=tmp_path, env=environment, encoding="utf-8")
    assert (result.returncode, result.stderr) == (1, "") and "krajka_č.txt" in result.stdout


def test_a_closed_pipe_may_be_an_invalid_argument(cli, monkeypatch):
    class Closed(io.StringIO):
        def write(self, text):
            raise OSError(errno.EINVAL, "Invalid argument")

    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", Closed())
        outcome = cli("enumerate", "2x2")
    assert (outcome.code, outcome.err) == (141, "")


@needs_posix
def test_memory_is_watched_behind_a_launcher(tmp_path, monkeypatch):
    (launcher := tmp_path / "python").write_text(f'#!/bin/sh\n"{sys.executable}" "$@"\nexit $?\n')
    launcher.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(launcher))
    assert lacesat.compare(["6x6"], memory=20, timeout=5).trials[0].status == "memory"


@pytest.mark.parametrize(
    "command, words",
    [
        (r"C:\O'Neil\s.exe D:\d'Arc\f", (r"C:\O'Neil\s.exe", r"D:\d'Arc\f")),
        (r'"C:\O' + "'" + r'Neil 2\s.exe" --to="a b"', (r"C:\O'Neil 2\s.exe", "--to=a b")),
        ("sh -c 'a; b'", ("sh", "-c", "a; b")),
    ],
)
def test_a_windows_path_may_have_an_apostrophe(monkeypatch, command, words):
    with monkeypatch.context() as patch:
        patch.setattr(shutil, "which", lambda name: name)
        patch.setattr(os, "name", "nt")
        found = programs.words_of(command, "the solver")
    assert found == words


@needs_posix
def test_a_posix_path_may_have_an_apostrophe(tmp_path):
    (program := tmp_path / "o'neil").symlink_to(LACESAT[0])
    assert programs.words_of(f"{program} -q", "the solver") == (str(program), "-q")


V2 = "30 23 0:26 / /sys/fs/cgroup rw - cgroup2 cgroup2 rw"
V1 = """33 32 0:30 {0} /sys/fs/cgroup/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct
36 32 0:33 {0} /sys/fs/cgroup/memory rw shared:5 - cgroup cgroup rw,memory"""
CONTAINERS = {
    "version 2, with the limits on a group above": (
        V2,
        "0::/job/step",
        {
            "job/cpu.max": "250000 100000",
            "job/memory.max": "9000",
            "job/memory.current": "5000",
            "job/memory.stat": "anon 1000\nfile 4000",
            "job/step/cpu.max": "max 100000",
            "job/step/memory.max": "max",
        },
    ),
    "version 1 under Slurm": (
        V1.format("/"),
        "4:memory:/slurm/job/step\n1:cpu,cpuacct:/slurm/job",
        {
            "cpu,cpuacct/cpu.cfs_quota_us": "-1",
            "cpu,cpuacct/cpu.cfs_period_us": "100000",
            "cpu,cpuacct/slurm/job/cpu.cfs_quota_us": "300000",
            "cpu,cpuacct/slurm/job/cpu.cfs_period_us": "100000",
            "memory/slurm/job/memory.limit_in_bytes": "8000",
            "memory/slurm/job/step/memory.limit_in_bytes": "9223372036854771712",
        },
    ),
    "version 1 in Docker": (
        V1.format("/docker/c0ffee"),
        "4:memory:/docker/c0ffee\n1:cpu,cpuacct:/docker/c0ffee",
        {
            "cpu,cpuacct/cpu.cfs_quota_us": "30000",
            "cpu,cpuacct/cpu.cfs_period_us": "10000",
            "memory/memory.limit_in_bytes": "8500",
            "memory/memory.usage_in_bytes": "500",
        },
    ),
}


@pytest.mark.parametrize("kind", CONTAINERS)
def test_quotas_size_the_workers(tmp_path, monkeypatch, kind):
    from lacesat.support.workers import machine

    monkeypatch.setattr(machine, "ROOT", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    assert machine.cores() == 64 and machine.free_memory() > 8000
    mounts, groups, limits = CONTAINERS[kind]
    files = {f"sys/fs/cgroup/{name}": text for name, text in limits.items()}
    for name, text in (files | {"proc/self/mountinfo": mounts, "proc/self/cgroup": groups}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert (machine.job_count(None), machine.free_memory()) == (3, 8000)
