"""The logic of the studio's page, which Node tests with no browser."""

import subprocess
from pathlib import Path

from conftest import require


def test_the_state_the_history_and_the_jobs():
    require("node")
    command = ["node", "--test", str(Path(__file__).with_name("logic.test.mjs"))]
    result = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert result.returncode == 0, result.stdout + result.stderr
