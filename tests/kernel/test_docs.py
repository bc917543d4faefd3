"""The examples of docs/api.md run, and print what the page shows."""

import re
from pathlib import Path


def test_api_examples(capsys):
    page = (Path(__file__).parents[2] / "docs" / "api.md").read_text(encoding="utf-8")
    blocks = re.findall(r"^```(\w*)\n(.*?)^```", page, flags=re.DOTALL | re.MULTILINE)
    exec("".join(text for language, text in blocks if language == "python"), {})
    (table,) = (text for language, text in blocks if not language)
    assert capsys.readouterr().out.endswith(table)
