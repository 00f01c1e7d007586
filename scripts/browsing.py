"""Drive the studio in Chromium, for a benchmark or a screenshot. It needs the extra `test`."""

import os
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Page, sync_playwright

import lacesat

_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
_WATCH = """
    window.painted = [];
    addEventListener("click", (event) => (window.clicked = event.timeStamp), true);
    const mark = () => document.querySelector("#threads img")?.setAttribute("elementtiming", "x");
    new MutationObserver(mark).observe(document, { childList: true, subtree: true });
    const note = (list) => painted.push(...list.getEntries().map((entry) => entry.renderTime));
    new PerformanceObserver(note).observe({ type: "element" });
"""
"""A script that makes the browser record when each thread diagram reaches the screen."""


@contextmanager
def studio(project: lacesat.Project | None = None) -> Iterator[tuple[Page, float]]:
    """Start a fresh studio, and yield its page and the seconds until its first thread diagram.

    The browser is already open when the clock starts.
    """
    with TemporaryDirectory() as folder, sync_playwright() as playwright:
        path = os.environ.get("CHROMIUM") or shutil.which("chromium")
        browser = playwright.chromium.launch(executable_path=path, args=_QUIET)
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.add_init_script(_WATCH)
        command = [sys.executable, "-m", "lacesat", "studio", "--no-browser"]
        if project:
            (file := Path(folder) / "work.json").write_text(str(project))
            command.append(str(file))
        began, env = time.time(), os.environ | {"LACESAT_STUDIO": folder}
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=env) as server:
            try:
                page.goto(server.stdout.readline())
                page.locator("#legend li").first.wait_for()
                yield page, _painted(page, "performance.timeOrigin + painted[0]") / 1000 - began
            finally:
                server.terminate()


def _painted(page: Page, expression: str) -> float:
    """Wait until a thread diagram has been painted, and then evaluate a JavaScript expression."""
    while not page.evaluate("painted.length"):
        page.wait_for_timeout(100)
    return page.evaluate(expression)


def milliseconds_of_click(page: Page, word: str) -> float:
    """Click a stitch in the palette, and return the time until the new threads are on screen."""
    page.evaluate("painted.length = 0")
    page.click(f"#palette [value={word}]")
    taken = _painted(page, "painted[0] - clicked")
    page.locator(f"#palette [value={word}][aria-pressed=true]").wait_for()
    page.wait_for_timeout(400)
    return taken
