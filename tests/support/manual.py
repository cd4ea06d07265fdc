"""The contest files that the manual shows, taken from the page itself."""

import re
from pathlib import Path

_PAGE = (Path(__file__).parents[2] / "docs/contest-files.md").read_text(encoding="utf-8")
SPRINT, PARTY, OVERRIDE = re.findall(r"```toml\n(.*?)```", _PAGE, re.DOTALL)


def add_contest(station, text, name="ours"):
    path = station / "contests" / f"{name}.toml"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path
