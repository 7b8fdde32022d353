import re
from pathlib import Path

from scripts.write_settings_page import PAGE, page

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_settings_page_is_current():
    assert PAGE.read_text(encoding="utf-8") == page(), "run scripts/write_settings_page.py"


def test_links_and_named_scripts_exist():
    missing = []
    for path in PAGES:
        text = path.read_text(encoding="utf-8")
        linked = [path.parent / link for link in re.findall(r"\]\((?!http)([^)#]+)", text)]
        scripts = [ROOT / name for name in re.findall(r"\b(?:scripts|tests)/[\w/]+\.\w+", text)]
        missing += [f"{path.name}: {file}" for file in (*linked, *scripts) if not file.exists()]
    assert missing == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [path.name for path in PAGES[1:] if f"docs/{path.name}" not in readme] == []
