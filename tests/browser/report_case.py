"""Opens a report in Chromium, and fails on any console message or request."""

import json
import os
import subprocess
import unittest
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from playwright.sync_api import Browser, Locator, sync_playwright

Point = tuple[float, float]


class ReportCase(unittest.TestCase):
    """What the page shows is held against the JSON report of the same run."""

    browser: Browser
    folder: Path
    result: dict[str, Any]

    @classmethod
    def arguments(cls) -> list[str | Path]:
        raise NotImplementedError

    @classmethod
    def run_for_json(cls, *arguments: str | Path) -> dict[str, Any]:
        command = [os.environ["OWATREE"], *arguments, "--json"]
        run = subprocess.run(command, capture_output=True, text=True, check=False)
        assert run.stdout, run.stderr
        return dict(json.loads(run.stdout))

    @classmethod
    def setUpClass(cls) -> None:
        cls.folder = Path(cls.enterClassContext(TemporaryDirectory()))
        cls.result = cls.run_for_json(*cls.arguments(), "--output", cls.folder / "plan.html")
        chromium = cls.enterClassContext(sync_playwright()).chromium
        cls.browser = chromium.launch(executable_path=os.environ["CHROMIUM"])
        cls.addClassCleanup(cls.browser.close)

    def open(self, width: int = 1400, height: int = 1000, **options: Any) -> None:  # noqa: ANN401
        context = self.browser.new_context(
            viewport={"width": width, "height": height}, offline=True, **options
        )
        context.set_default_timeout(10_000)
        self.page = context.new_page()
        address = (self.folder / "plan.html").as_uri()
        events: list[str] = []
        self.page.on("request", lambda request: events.append(request.url))
        self.page.on("console", lambda message: events.append(message.text))
        self.page.on("pageerror", lambda error: events.append(str(error)))
        self.addCleanup(lambda: self.assertEqual(events, [address]))
        self.addCleanup(context.close)
        self.page.goto(address)

    def open_on_a_phone(self) -> None:
        self.open(width=390, height=844, has_touch=True, is_mobile=True)

    def drawn(self, selector: str) -> Locator:
        """Parts of the drawing, once a pending frame is drawn."""
        self.page.evaluate("new Promise(requestAnimationFrame)")
        return self.page.locator(f"#scene {selector}")

    def point(self, selector: str) -> Point:
        """Where the first such mark is on the screen."""
        script = "mark => { const { e, f } = mark.getScreenCTM(); return [e, f]; }"
        x, y = self.drawn(selector).first.evaluate(script)
        return x, y

    def labelled(self, name: str) -> str:
        """The selector of the mark with this label."""
        return f'.mark:has(text:text-is("{name}"))'

    def labels_in_view(self) -> list[str]:
        """Those that lie wholly within the drawing, and on the screen."""
        script = """texts => texts.filter(text => {
            const [own, all] = [text, text.ownerSVGElement].map(it => it.getBoundingClientRect());
            return own.left >= all.left && own.right <= all.right
                && own.top >= Math.max(all.top, 0)
                && own.bottom <= Math.min(all.bottom, innerHeight);
        }).map(text => text.textContent)"""
        return list(self.drawn(".mark text").evaluate_all(script))

    def lines(self, selector: str) -> list[list[Point]]:
        """Where on the screen each line of a path starts and ends."""
        script = """path => (path.getAttribute("d").match(/M[^M]*/g) ?? []).map(line => {
            const figures = line.split(/[MLCQ ]/).slice(1).map(Number);
            const { e, f } = path.getScreenCTM();
            return [figures.slice(0, 2), figures.slice(-2)].map(([x, y]) => [x + e, y + f]);
        })"""
        return list(self.drawn(selector).evaluate(script))

    def nodes_accounted_for(self) -> int:
        """The nodes that are drawn, and those that the folds say that they hide."""
        folded = sum(int(text.split()[0]) for text in self.drawn(".fold").all_text_contents())
        return folded + int(self.drawn(".mark:not(.fold)").count())

    def find(self, text: str) -> None:
        self.page.fill("#search", text)
        self.page.keyboard.press("Enter")

    def selected(self) -> str:
        return str(self.page.locator("#panel .title").text_content())

    def listed(self, heading: str) -> list[list[str]]:
        """The names and notes under a heading of the panel."""
        items = self.page.locator(f'#panel h3:text-is("{heading}") + ol li').all()
        return [item.locator("> *").all_text_contents() for item in items]

    def fact(self, name: str) -> str:
        return self.page.inner_text(f'#panel dt:text-is("{name}") + dd')

    def table(self, heading: str) -> list[dict[str, str]]:
        """The rows of the first table under a heading of the page."""
        table = self.page.locator(f'h2:text-is("{heading}") ~ div table').first
        script = "table => [...table.rows].map(row => [...row.cells].map(it => it.textContent))"
        headings, *rows = table.evaluate(script)
        return [dict(zip(headings, row, strict=True)) for row in rows]

    def assert_tables_fit_on_paper(self) -> None:
        # A4 within a browser's margins.
        self.open(width=718)
        self.page.emulate_media(media="print")
        script = """parts => parts.filter(part =>
            part.getBoundingClientRect().right > innerWidth
            || part.scrollWidth > part.clientWidth + 1
        ).map(part => part.textContent)"""
        self.assertGreater(self.page.locator("td:visible").count(), 0)
        self.assertEqual(self.page.locator(".scroll, th, td").evaluate_all(script), [])

    def assert_near(self, one: Point, other: Point) -> None:
        for mine, theirs in zip(one, other, strict=True):
            self.assertAlmostEqual(mine, theirs, delta=3)
