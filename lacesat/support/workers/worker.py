"""The main loop of a worker process in a pool.

It reads from stdin one pickled function, and then pickled tasks. For each task it writes to stdout
every message that the function yields, and then END. A reply is a pickled (kind, content), after
its length in 8 bytes.
"""

import gc
import os
import pickle
import sys
from contextlib import suppress

from lacesat.errors import LacesatError, RunError

MESSAGE, END, FAILURE = range(3)
"""The kinds of reply: one result of a task, the end of a task, and an exception."""


def main() -> None:
    gc.set_threshold(50_000)  # collect rarely: the work makes many objects but few cycles
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # send stdout to stderr, so that nothing the work prints corrupts the replies
    with suppress(ImportError, AttributeError, OSError):  # only Linux can enlarge a pipe's buffer
        import fcntl

        fcntl.fcntl(answers, fcntl.F_SETPIPE_SZ, 1 << 20)

    def send(kind: int, content: object = None) -> None:
        data = pickle.dumps((kind, content))
        try:
            answers.write(len(data).to_bytes(8))
            answers.write(data)
            answers.flush()
        except OSError:
            os._exit(1)

    try:
        work = pickle.load(sys.stdin.buffer)
        while True:
            for message in work(pickle.load(sys.stdin.buffer)):
                send(MESSAGE, message)
            send(END)
    except LacesatError as error:
        send(FAILURE, error)
    except Exception as error:  # includes the EOFError when the parent has closed stdin
        send(FAILURE, RunError(f"a worker failed with {type(error).__name__}: {error}"))
    os._exit(0)
