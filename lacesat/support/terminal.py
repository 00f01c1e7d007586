"""Clearing a terminal's line with no escape code, which Windows' classic console prints as text."""

import os
from typing import TextIO


def line_eraser(stream: TextIO) -> str:
    """Return the text that blanks the current line, or "" if the stream is no terminal."""
    try:
        columns = os.get_terminal_size(stream.fileno()).columns
    except (OSError, ValueError):
        return ""
    return "\r" + " " * (columns - 1) + "\r"  # writing in the last column may begin a new line
