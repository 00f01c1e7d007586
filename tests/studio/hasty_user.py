"""Quick random moves at the studio's page, and a snapshot by which two pages are compared."""

WORKING_VIEWS = ["draw", "stitches", "piece", "away"]
SNAPSHOT = """async (asIfBlamed) => {
    const view = document.querySelector(".view:not([hidden])");
    const isBlamed = asIfBlamed || !document.querySelector("#blame").hidden; // which marks pairs
    // What belongs to one tab: what is selected, typed or pointed at there, and its last answers.
    const own = "#target, #typed, #palette, .rings, .pointers, #cursor, #region, #blame, #link";
    const lines = [document.title];
    const roots = [document.querySelector("header"), view];
    for (const element of roots.flatMap((root) => [...root.querySelectorAll("*")])) {
        if (element.closest(`${own}, [hidden]`)) continue;
        if (isBlamed && element.closest("#troubles")) continue; // the blame takes their place
        if (isBlamed && element.closest("#paper") && !element.matches("line")) continue;
        const attributes = [...element.attributes]
            .filter(({ name, value }) => value && !["src", "aria-pressed"].includes(name))
            .filter(({ name }) => name !== "class" || !element.matches("#paper, #paper line"))
            .map(({ name, value }) => `${name}=${value}`);
        const text = element.children.length ? "" : element.textContent;
        const picture = element.src ? await pictures[element.src].text() : "";
        const kind = element.matches("line.added") ? "added" : "";
        const state = [element.value, element.checked, kind, text, picture];
        lines.push([element.tagName, ...attributes.sort(), ...state].join(" "));
    }
    return { view: view.id, isBlamed, lines };
}"""
PLACE = """([selector, which, x, y]) => {
    const all = [...document.querySelectorAll(selector)].filter((e) => e.checkVisibility());
    const element = all[Math.floor(which * all.length)];
    element?.scrollIntoView({ block: "nearest" });
    const box = element?.getBoundingClientRect();
    return box && [box.left + x * box.width, box.top + y * box.height];
}"""


def snapshot(user, view, as_if_blamed=False):
    """Go to a view, and return its SNAPSHOT once it is at rest."""
    user[f"nav [data-view={view}]"].click()
    user.waits()
    return user.page.evaluate(SNAPSHOT, as_if_blamed)


class Hasty:
    """Makes random moves in a tab, with the real mouse and keys, and never waits for an answer."""

    def __init__(self, user, chance):
        self.user, self.chance, self.keys = user, chance, user.page.keyboard

    def place(self, selector, anywhere=False):
        x, y = (self.chance.uniform(0.25, 0.75) if anywhere else 0.5 for _ in range(2))
        return self.user.page.evaluate(PLACE, [selector, self.chance.random(), x, y])

    def click(self, selector, anywhere=False):
        if place := self.place(selector, anywhere):
            self.user.page.mouse.click(*place)
        return place

    def drag(self, selector, to):
        if start := self.place(selector, anywhere=selector == to):
            end = self.place(to, anywhere=True) or start
            self.user.drag(
                start, [(2 * a + b) / 3 for a, b in zip(start, end)] if selector == to else end
            )

    def type(self, selector, *texts):
        if self.click(selector):
            self.keys.press("Control+a")
            self.keys.insert_text(str(self.chance.choice(texts)))
            self.keys.press(self.chance.choice(["Enter", "Tab"]))

    def key(self, selector, *keys):
        for element in self.chance.sample(
            all := self.user[f"{selector}:visible"].all(), min(1, len(all))
        ):
            element.evaluate_all("([element]) => element?.focus()")
            for _ in range(self.chance.choice([1, 2])):
                self.keys.press(self.chance.choice(keys))

    def move(self):
        """Make one move, and return the view in which it was made."""
        view = self.user.page.evaluate("document.querySelector('.view:not([hidden])').id")
        everywhere = [(self.click, "nav button")] * 3 + [(self.click, "#undo, #redo")] * 3
        here = {
            "ground": [(self.click, "#found .card")] * 6,
            "draw": [
                *[(self.drag, "#paper", "#paper")] * 4,
                *[(self.click, "#finish, #another, #clear, #copy, #drawn .card")] * 5,
                (self.type, "#sketch input", 2, 3, 4, 40),
                (self.key, "#sketch select", "ArrowUp", "ArrowDown"),
            ],
            "stitches": [
                *[(self.click, "#palette button")] * 3,
                *[(self.click, "#stitches .sheet", True)] * 3,
                *[(self.type, "#strip :is([name=width], [name=length])", 3, 4, 6, 150)] * 2,
                (self.click, "#target input, #strip [name=relax], #followed button"),
                (self.key, "#strip select", "ArrowUp", "ArrowDown"),
            ],
            "piece": [
                *[(self.click, "#shelf button"), (self.drag, "#shelf button", "#plan")] * 2,
                *[(self.drag, ".region", "#plan"), (self.key, ".region", "Delete", "ArrowDown")]
                * 2,
                (self.type, "#design [name=length]", 16, 24, 1),
                (self.key, "#design select", "ArrowUp", "ArrowDown"),
                (self.click, "#join, #new-piece, #remove"),
            ],
            "away": [
                (self.type, "#title", "Collar", ""),
                (self.key, "#printing select", "ArrowUp", "ArrowDown"),
            ],
        }[view]
        action, *arguments = self.chance.choice(everywhere + here)
        action(*arguments)
        return view
