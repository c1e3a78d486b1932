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
    def setUpClass(cls) -> None:
        cls.folder = Path(cls.enterClassContext(TemporaryDirectory()))
        outputs: list[str | Path] = ["--json", "--output", cls.folder / "plan.html"]
        command = [os.environ["OWATREE"], *cls.arguments(), *outputs]
        run = subprocess.run(command, capture_output=True, text=True, check=False)
        assert (cls.folder / "plan.html").exists(), run.stderr
        cls.result = json.loads(run.stdout)
        chromium = cls.enterClassContext(sync_playwright()).chromium
        cls.browser = chromium.launch(executable_path=os.environ["CHROMIUM"])
        cls.addClassCleanup(cls.browser.close)

    def open(self, width: int = 1400, **options: Any) -> None:  # noqa: ANN401
        context = self.browser.new_context(
            viewport={"width": width, "height": 1000}, offline=True, **options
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

    def drawn(self, selector: str) -> Locator:
        """Parts of the drawing, once a pending frame is drawn."""
        self.page.evaluate("new Promise(requestAnimationFrame)")
        return self.page.locator(f"#scene {selector}")

    def point(self, selector: str) -> Point:
        """Where the first such mark is on the screen."""
        script = "mark => { const { e, f } = mark.getScreenCTM(); return [e, f]; }"
        x, y = self.drawn(selector).first.evaluate(script)
        return x, y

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

    def assert_near(self, one: Point, other: Point) -> None:
        for mine, theirs in zip(one, other, strict=True):
            self.assertAlmostEqual(mine, theirs, delta=3)
