"""A watchdog process that kills a pool's workers when their parent dies, however it dies.

A worker cannot watch for that itself, because a solver may hold the global interpreter lock for
hours. So the parent runs this file as a script, with the workers' scratch folder and process ids as
arguments, and keeps a pipe to its stdin open. The operating system closes the pipe when the parent
ends, and the watchdog then cleans up. It imports nothing of lacesat, so it starts at once.
"""

import os
import sys


def kill(pid: int) -> None:
    """Kill a worker, and any program that it has started."""
    if sys.platform == "win32":
        import subprocess

        subprocess.run(["taskkill", "/F", "/T", "/PID", str(pid)], capture_output=True)
        return
    try:  # noqa: SIM105
        os.killpg(pid, 9)  # a worker leads a process group
    except OSError:
        pass


if __name__ == "__main__":
    sys.stdin.buffer.read()
    for worker in sys.argv[2:]:
        kill(int(worker))
    if sys.argv[1]:
        import shutil

        shutil.rmtree(sys.argv[1], ignore_errors=True)
