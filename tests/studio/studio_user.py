"""Someone at the studio's page, who clicks, looks and downloads."""

import json
from http.client import HTTPConnection
from pathlib import Path

from playwright.sync_api import expect

import lacesat
from lacesat import Project

expect.set_options(timeout=60_000)

KEEP_PICTURES = """
    const make = URL.createObjectURL;
    window.pictures = {};
    URL.createObjectURL = (blob) => { const url = make(blob); pictures[url] = blob; return url; };
    window.until = async (condition) => {
        for (let i = 0; i < 5000; i += 1) {
            if (await condition()) return true;
            await new Promise((go) => setTimeout(go, 20));
        }
    };
"""


def with_strip(project, **keys):
    return project.changed(strip=project["strip"] | keys)


def small(source):
    """A project whose strip is quick to draw."""
    return with_strip(Project.of(source), width=4, length=4)


ROSE, TORCHON = small("rose"), small("torchon")


def history(server, name, **request):
    connection = HTTPConnection("127.0.0.1", server.port, timeout=100)
    headers = {"Authorization": f"Bearer {server.token}"}
    connection.request("POST", f"/api/history/{name}", json.dumps(request), headers)
    return json.load(connection.getresponse())


def save(server, *projects):
    """Add steps to a server's history, as a tab of another browser would."""
    for project in projects:
        history(server, "add", project=dict(project), step=history(server, "present")["step"])


class User:
    def __init__(self, context, server, view, trouble):
        self.page, self.server = context.new_page(), server
        own = server.address.partition("#")[0]
        self.page.on("pageerror", trouble.append)
        self.page.on("console", lambda line: line.type == "error" and trouble.append(line.text))
        self.page.on(
            "request",
            lambda r: r.url.removeprefix("blob:").startswith(own) or trouble.append(r.url),
        )
        self.page.add_init_script(KEEP_PICTURES)
        self.page.goto(f"{own}#token={server.token}" + f"&view={view}" * bool(view))
        self.waits()

    def __getitem__(self, selector):
        return self.page.locator(selector)

    def button(self, name):
        return self.page.get_by_role("button", name=name).first

    def press(self, *names):
        for name in names:
            self.button(name).click()

    def field(self, label):
        return self[".view:visible"].get_by_label(label, exact=False).locator("visible=true").first

    def set(self, label, value):
        field = self.field(label)
        if field.evaluate("field => field.tagName") == "SELECT":
            field.select_option(label=value)
        else:
            field.fill(str(value))
            field.press("Tab")

    def until(self, condition, argument=None):
        """Wait until a JavaScript function of the argument is true."""
        assert self.page.evaluate(f"(x) => until(() => ({condition})(x))", argument), condition

    def waits(self):
        """Until every call has been answered, and its picture is there."""
        self.until(
            """() => document.querySelector("main[aria-busy=false]")
                && !document.querySelector(".view:not([hidden]) .is-stale")"""
        )

    def sees(self, source, where="#threads"):
        """Once at rest, just the threads that the API draws for a source are shown, to scale."""
        shown = lacesat.diagrams(source, to_scale=True)
        is_shown = """async ([selector, wanted, scale]) => {
            const frame = `main[aria-busy=false] ${selector}:not(.is-stale)`;
            const image = document.querySelector(`${frame} img`);
            const ownScale = Number(image?.parentNode.style.getPropertyValue("--scale"));
            const isLaidOut = image?.width > 50 && ownScale === scale;
            return isLaidOut && (await pictures[image.src].text()) === wanted;
        }"""
        self.until(is_shown, [where, shown.thread_svg, shown.scale])
        self.waits()

    def holds_back(self, task):
        """Keep the calls of a task from the server. Returns the function that lets them go."""
        held, pattern = [], f"**/api/{task}"
        self.page.route(
            pattern, lambda route: route.continue_() if None in held else held.append(route)
        )

        def release():
            routes, held[:] = list(held), [None]
            for route in routes:
                route.continue_()

        return release

    def at(self, drawing, x, y):
        """A point of a drawing, on the screen."""
        script = """(drawing, at) => {
            const { x, y } = new DOMPoint(...at).matrixTransform(drawing.getScreenCTM());
            return [x, y];
        }"""
        return self[drawing].evaluate(script, [x, y])

    def drag(self, start, end):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=3)
        self.page.mouse.up()

    def drop(self, files):
        """Drop files on the page, given the text of each by its name."""
        script = """(files) => {
            const dataTransfer = new DataTransfer();
            for (const [name, text] of Object.entries(files))
                dataTransfer.items.add(new File([text], name));
            document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
        }"""
        self.page.evaluate(script, files)

    def download(self, button):
        with self.page.expect_download() as waiting:
            button.click()
        return Path(waiting.value.path()), waiting.value.suggested_filename

    def work(self):
        """The project that the server has saved, once the page is at rest."""
        self.waits()
        return Project(history(self.server, "present")["project"])
