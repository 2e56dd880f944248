import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
README = (ROOT / "README.md").read_text(encoding="utf-8")


def test_the_example_runs():
    names = {}
    exec(re.search(r"```python\n(.*?)```", README, re.DOTALL)[1], names)
    assert len(names["taps"]) == 101
    assert "lowpass_run" in names["source"]


def test_it_links_to_every_page_of_the_docs_and_to_nothing_else():
    linked = set(re.findall(r"\]\((docs/.*?)\)", README))
    assert linked == {f"docs/{path.name}" for path in (ROOT / "docs").iterdir()}
