"""What the scripts that write results/ share."""

import csv
import io
import json
import shlex
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from lacesat.support.files import write_atomically

ROOT = Path(__file__).resolve().parent.parent
RESULTS = ROOT / "results"


def run(command: str) -> str:
    """The output of a `lacesat ...` command, run at the top of the checkout."""
    words = [sys.executable, "-m", *shlex.split(command)]
    return subprocess.run(words, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout


def run_json(command: str) -> Any:
    return json.loads(run(f"{command} --json"))


def load(name: str) -> list[dict[str, Any]]:
    """The rows of a CSV file in results/, if it is there."""
    path = RESULTS / name
    return list(csv.DictReader(io.StringIO(path.read_text()))) if path.exists() else []


def save(name: str, rows: Iterable[dict[str, Any]]) -> None:
    rows, text = list(rows), io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    write_atomically(RESULTS / name, text.getvalue())
