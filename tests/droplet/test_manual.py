"""The examples in docs/droplet.md give what they show."""

import doctest
from pathlib import Path


def test_the_examples_run():
    page = Path(__file__).parents[2] / "docs/droplet.md"
    examples = doctest.DocTestParser().get_doctest(
        page.read_text(encoding="utf-8").replace("```", ""), {}, page.name, str(page), 0
    )
    result = doctest.DocTestRunner().run(examples)
    assert result.attempted > 10
    assert result.failed == 0
