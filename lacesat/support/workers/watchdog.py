"""Ends the workers of a parent that has died, however it died.

A worker cannot watch for that itself, because a solver may hold its interpreter for hours. So the
parent runs this file with the workers' scratch folder and their process ids, and holds the other
end of its input. Every system closes that when the parent ends. It imports nothing of lacesat, and
starts at once.
"""

import os
import sys


def kill(pid: int) -> None:
    """End a worker, and any program that it has started."""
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
