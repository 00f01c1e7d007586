"""A worker process: it reads a function and then tasks, and answers with pickled messages."""

import gc
import os
import pickle
import sys
from contextlib import suppress

from lacesat.errors import LacesatError, RunError

MESSAGE, END, FAILURE = range(3)


def main() -> None:
    gc.set_threshold(50_000)  # work makes many small objects, and hardly a cycle
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a solver or a user's variant prints must not get between the messages
    with suppress(ImportError, AttributeError, OSError):  # only Linux can widen a pipe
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
    except Exception as error:  # also the end of input, when nobody is listening any more
        send(FAILURE, RunError(f"a worker failed with {type(error).__name__}: {error}"))
    os._exit(0)
