"""The manual keeps up with the code."""

import re
import runpy
from pathlib import Path

import pytest
import tomli

import cgeblocks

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


def whole_models(page):
    text = (ROOT / page).read_text(encoding="utf-8")
    examples = map(tomli.loads, re.findall(r"```toml\n(.*?)```", text, flags=re.DOTALL))
    return [pytest.param(each, id=page) for each in examples if "extends" in each]


@pytest.mark.parametrize(
    "config",
    [
        example
        for page in ("README.md", "docs/configuration.md", "docs/closures.md")
        for example in whole_models(page)
    ],
)
def test_an_example_runs_and_its_shocks_move_the_economy(config):
    results = cgeblocks.run(config, {"time.periods": [2011, 2013]})
    assert (results.change("XST").abs().groupby("scenario").max() > 0.01).all()
