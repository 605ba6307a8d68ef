"""The manual keeps up with the code."""

import re
import runpy
from pathlib import Path

import pytest
import tomli

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_generated_pages_are_current():
    for file, text in runpy.run_path(str(ROOT / "docs" / "make_reference.py"))["pages"]().items():
        assert file.read_text(encoding="utf-8") == text, "run python docs/make_reference.py"


def test_the_readme_leads_to_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere_and_toml_is_valid(page):
    text = page.read_text(encoding="utf-8")
    links = re.findall(r"\]\((?!https?:)([\w./-]+\.\w+)(?:#.*?)?\)", text)
    assert [link for link in links if not (page.parent / link).exists()] == []
    for example in re.findall(r"```toml\n(.*?)```", text, flags=re.DOTALL):
        assert tomli.loads(example)
