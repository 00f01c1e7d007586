"""Someone at the studio's page, who clicks, looks and downloads."""

from pathlib import Path

import lacesat
from lacesat import Project

KEEP_PICTURES = """
    const make = URL.createObjectURL;
    window.pictures = {};
    URL.createObjectURL = (blob) => { const url = make(blob); pictures[url] = blob; return url; };
"""


class User:
    def __init__(self, context, server, trouble):
        self.page, self.server = context.new_page(), server
        own = server.address.partition("#")[0]
        self.page.on("pageerror", trouble.append)
        self.page.on("console", lambda line: line.type == "error" and trouble.append(line.text))
        self.page.on(
            "request",
            lambda r: r.url.removeprefix("blob:").startswith(own) or trouble.append(r.url),
        )
        self._awaited = set()
        self.page.on("request", lambda request: self._awaited.add(request))
        for end in ("requestfinished", "requestfailed"):
            self.page.on(end, lambda request: self._awaited.discard(request))
        self.page.on("framenavigated", lambda _: self._awaited.clear())
        self.page.add_init_script(KEEP_PICTURES)
        self.page.goto(server.address)
        self.page.wait_for_selector("[aria-current]")

    def __getitem__(self, selector):
        return self.page.locator(selector)

    def button(self, name):
        return self.page.get_by_role("button", name=name).first

    def press(self, *names):
        for name in names:
            self.button(name).click()

    def set(self, label, value):
        field = self[".view:visible"].get_by_label(label, exact=False).locator("visible=true").first
        if field.evaluate("field => field.tagName") == "SELECT":
            field.select_option(label=value)
        else:
            field.fill(str(value))
            field.press("Tab")

    def sees(self, source, where="#threads", **options):
        """Just the threads that the API draws for a source are on the screen, at its scale."""
        shown = lacesat.diagrams(source, **options)
        is_shown = """async ([selector, wanted, scale]) => {
            for (let i = 0; i < 1200; i += 1) {
                const image = document.querySelector(selector);
                const ownScale = Number(image?.parentNode.style.getPropertyValue("--scale"));
                const isLaidOut = image?.width > 50 && ownScale === scale;
                if (isLaidOut && (await pictures[image.src].text()) === wanted) return true;
                await new Promise((go) => setTimeout(go, 50));
            }
        }"""
        assert self.page.evaluate(is_shown, [f"{where} img", shown.thread_svg, shown.scale])

    def waits(self):
        """Until every call has been answered in full."""
        while any("/api/" in request.url for request in self._awaited):
            self.page.wait_for_timeout(50)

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
        self.page.mouse.move(*end, steps=4)
        self.page.mouse.up()

    def download(self, button):
        with self.page.expect_download(timeout=90_000) as waiting:
            button.click()
        return Path(waiting.value.path()), waiting.value.suggested_filename

    def work(self):
        """As the downloaded studio file has it."""
        self.press("5 Take it away")
        return Project.of(self.download(self.button("Download a studio file"))[0])
