"""A Dask cluster on loopback, for the tests."""

import socket
import sys
from contextlib import ExitStack, contextmanager

from conftest import background


@contextmanager
def cluster(scratch, *threads):
    """The address of a scheduler on this machine, and a worker for each number of threads."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    address, dask = f"tcp://127.0.0.1:{port}", [sys.executable, "-m", "dask"]
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    worker = [*dask, "worker", address, *local, "--no-nanny", "--local-directory", scratch]
    with ExitStack() as stack:
        stack.enter_context(background(*dask, "scheduler", "--port", port, *local))
        yield address, [stack.enter_context(background(*worker, "--nthreads", n)) for n in threads]
