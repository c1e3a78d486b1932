"""Runs the manual's commands and code, as docs/architecture.md describes. ci/wheel starts it."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
import time
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "docs/examples"
TRACE = ROOT.parent / "shared/data/mesh/raw/grenoble.k7.gz"
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
PAGES += [ROOT / "host/README.md", ROOT / "host/python/README.md"]
RELEASED = sorted(ROOT.glob("tests/stored/*/manual/*.md"))
# Doc tests and ci/c run these.
TESTED = [
    "host/src/lib.rs",
    "firmware/src/planner/mod.rs",
    "firmware/c/examples/router.c",
    "firmware/c/examples/CMakeLists.txt",
]
NOT_RUN = {
    r"^ci/test": "it runs this test",
    r"^cargo test": "ci/test does this",
    r"^ci/(bench|paper-tables)": "it is a benchmark",
    r"^cargo install|^owatree-check": "ci/install does this",
    r"^pip install": "ci/wheel has installed the package for this test",
    r"^probe-rs|/dev/tty": "it needs a real board",
    r"renode": "Renode is too large to fetch",
    r"\bssh\b": "it needs routers; ci/mesh runs the script",
}
if not TRACE.exists():
    NOT_RUN[re.escape(TRACE.name)] = "../shared/data is not there"
# A first run of ci/c or ci/qemu builds for this long at most.
PATIENCE = 900
ENVIRONMENT = os.environ | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
FENCE = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.M | re.S)

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


@dataclass
class Command:
    line: str
    output: str

    @property
    def excuse(self):
        reasons = (why for pattern, why in NOT_RUN.items() if re.search(pattern, self.line))
        return next(reasons, None)


def blocks(page, *languages):
    found = FENCE.findall(page.read_text())
    return [(kind, textwrap.dedent(text)) for _, kind, text in found if kind in languages]


def prose(page):
    return FENCE.sub("", page.read_text())


def commands(page):
    for kind, text in blocks(page, "sh", "console"):
        text = text.replace("\\\n", "")
        if kind == "sh":
            yield from (Command(line, "...") for line in text.splitlines() if line)
        else:
            before, *parts = re.split(r"^\$ ", text, flags=re.M)
            assert not before, f"{page.name}: a console block starts with a command"
            yield from (Command(*part.split("\n", 1)) for part in parts)


def shell(line, folder):
    return subprocess.run(
        ["bash", "-o", "pipefail", "-c", line],
        cwd=folder,
        env=ENVIRONMENT,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=PATIENCE,
    )


def run(command, folder):
    # The installed command stands in for a release build.
    done = shell(command.line.replace("cargo run --release --", "owatree"), folder)
    status = re.search(r"# exit status (\d)", command.line)
    said = f"$ {command.line}\n{done.stdout}"
    assert done.returncode == (int(status[1]) if status else 0), said
    pattern = ".*?".join(map(re.escape, re.split(r"\.\.\.\n?", command.output)))
    assert re.fullmatch(pattern, done.stdout, re.S), f"{said}\nThe page says:\n{command.output}"


def start_board(line, folder, stack):
    words = shlex.split(line, comments=True)
    board = stack.enter_context(subprocess.Popen(words, cwd=folder))
    stack.callback(board.kill)
    deadline = time.monotonic() + PATIENCE
    while not (folder / words[1]).exists():
        assert board.poll() is None and time.monotonic() < deadline, f"{line} made no socket"
        time.sleep(0.05)


@pytest.fixture
def folder(tmp_path):
    """What a command sees of the checkout, where it may write."""
    shutil.copytree(EXAMPLES, tmp_path / "docs/examples")
    shutil.copy(EXAMPLES / "farm.csv", tmp_path / "links.csv")
    for path in (ROOT / "firmware", ROOT / "host", TRACE):
        (tmp_path / path.name).symlink_to(path)
    # A script finds the checkout by its own path, which a link would hide.
    (tmp_path / "ci").mkdir()
    for script in (ROOT / "ci").iterdir():
        wrapper = tmp_path / "ci" / script.name
        wrapper.write_text(f'#!/bin/sh\nexec {shlex.quote(str(script))} "$@"\n')
        wrapper.chmod(0o755)
    return tmp_path


def pages_with(*languages):
    pages = [page for page in PAGES + RELEASED if blocks(page, *languages)]
    assert pages, f"found no block of {languages}"
    return pytest.mark.parametrize("page", pages, ids=lambda page: str(page.relative_to(ROOT)))


@pages_with("sh", "console")
def test_commands(page, folder):
    with ExitStack() as stack:
        for command in commands(page):
            if command.line.startswith("ci/qemu "):
                start_board(command.line, folder, stack)
            elif not command.excuse:
                run(command, folder)


@pytest.mark.parametrize(
    ("page", "command"),
    [(page, command) for page in PAGES for command in commands(page) if command.excuse],
)
def test_command_that_is_not_run(page, command, folder):
    # `--help` comes last, so the flags before it are still parsed.
    for words in re.findall(r"(?:^|\| )(owatree [^|>#]*)", command.line):
        run(Command(f"{words} --help", "..."), folder)
    pytest.skip(f"{page.name}: {textwrap.shorten(command.line, 50)}: {command.excuse}")


@pages_with("python")
def test_python(page, folder):
    program = "".join(text for _, text in blocks(page, "python"))
    (folder / "page.py").write_text(program)
    comments = re.findall(r"^print\(.*?(?:  # (.*))?$", program, re.M)
    run(Command("python page.py", "".join(f"{said or '...'}\n" for said in comments)), folder)


@pages_with("rust", "c", "cmake")
def test_excerpts(page):
    def bare(text):
        return "\n".join(line.removeprefix("//!").strip() for line in text.splitlines())

    sources = [bare((ROOT / path).read_text()) for path in TESTED]
    for _, text in blocks(page, "rust", "c", "cmake"):
        assert any(bare(text) in source for source in sources), f"not in {TESTED}:\n{text}"


@pages_with("csv")
def test_tables(page, folder):
    for _, text in blocks(page, "csv"):
        if not any(path.read_text().startswith(text) for path in EXAMPLES.glob("*.csv")):
            (folder / "table.csv").write_text(text)
            run(Command("owatree convert table.csv", "..."), folder)


@each_page
def test_no_block_escapes(page):
    checked = {"sh", "console", "python", "rust", "c", "cmake", "csv"}
    assert {kind for _, kind, _ in FENCE.findall(page.read_text())} <= checked | {"text", "mermaid"}
    assert not re.findall(r"\n\n {4,}\S.*", prose(page)), "fence each block, with its language"


@each_page
def test_links(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", prose(target), re.M)
            anchors = [re.sub(r"[^\w -]", "", it).replace(" ", "-").lower() for it in headings]
            assert anchor in anchors, f"{path}#{anchor}"


def test_flags(folder):
    subcommands = re.findall(r"^  ([a-z]+)  ", shell("owatree --help", folder).stdout, re.M)
    texts = [shell(f"owatree help {name}", folder).stdout for name in subcommands]
    scripts = [*ROOT.glob("ci/*"), *ROOT.glob("ci/benchmarks/*.py"), EXAMPLES / "bird_plan.py"]
    texts += [path.read_text() for path in scripts if path.is_file()]
    flag = re.compile(r"(?<![\w,-])--[a-z][a-z0-9-]*")
    known = {*flag.findall(" ".join(texts)), "--open", "--example"}  # Those are cargo's.
    found = [(page.name, word) for page in PAGES for word in flag.findall(prose(page))]
    assert [(page, word) for page, word in found if word not in known] == []


def test_picture(folder):
    [command] = [it for it in commands(ROOT / "README.md") if it.line.endswith("farm.svg")]
    run(command, folder)
    assert (folder / "farm.svg").read_text() == (EXAMPLES / "farm.svg").read_text()
