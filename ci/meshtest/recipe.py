"""BIRD's files, read from the manual so that the test runs what an operator copies."""

import re
import textwrap
from collections.abc import Sequence
from pathlib import Path

from .expect import require
from .network import interface

PAGE = Path("docs/stacks.md")
OPTIONS, MAIN = map(textwrap.dedent, re.findall(r"```text\n(.*?) *```", PAGE.read_text(), re.S))
STANZA = re.compile(r'^ *interface "(mesh\d+)" \{\n.*?^ *\};\n', re.M | re.S)


def edit(text: str, pattern: str, replacement: str) -> str:
    edited, count = re.subn(pattern, replacement, text)
    require(count, f"{PAGE} has nothing like {pattern!r}")
    return edited


def files(node: int, neighbours: Sequence[int], options: str = OPTIONS) -> dict[str, str]:
    """The page's files, with this router's id and a stanza for each of its interfaces."""
    shown = list(STANZA.finditer(MAIN))
    forms = {stanza[0].replace(stanza[1], "NAME") for stanza in shown}
    require(len(forms) == 1, f"the stanzas in {PAGE} must differ only in the interface's name")
    form, names = forms.pop(), [interface(other) for other in neighbours]
    stanzas = "".join(form.replace("NAME", name) for name in names)
    main = edit(MAIN, re.escape("".join(stanza[0] for stanza in shown)), stanzas)
    return {
        "bird.conf": edit(main, r"router id \d+;", f"router id {node};"),
        "mesh.conf": options,
        **{f"owatree/{name}.cost": "" for name in names},
    }
