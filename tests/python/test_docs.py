"""The queries in the manual run, and its links lead somewhere."""

import re
import subprocess

import duckdb
import pytest
from documented import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FENCED = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def blocks(language):
    text = (ROOT / "docs" / "tables.md").read_text()
    found = [code for name, code in FENCED.findall(text) if name == language]
    assert found, f"docs/tables.md has no {language}"
    return [pytest.param(code, id=str(place)) for place, code in enumerate(found, 1)]


@pytest.fixture(scope="module")
def folder(binary, tmp_path_factory):
    """A folder in which `out` is the README's run."""
    folder = tmp_path_factory.mktemp("docs")
    inputs = [f"--{name}=data/{name}.parquet" for name in ["jobs", "ec2", "azure"]]
    subprocess.run([binary, "replay", *inputs, "--out", folder / "out"], cwd=ROOT, check=True)
    return folder


@pytest.mark.parametrize("query", blocks("sql"))
def test_a_query_gives_rows(query, folder, monkeypatch):
    monkeypatch.chdir(folder)
    assert duckdb.connect().sql(query).to_arrow_table().num_rows > 0


@pytest.mark.parametrize("code", blocks("python"))
def test_a_python_block_prints_figures(code, folder, monkeypatch, capsys):
    monkeypatch.chdir(folder)
    exec(code, {})
    assert re.search(r"\d\.\d", capsys.readouterr().out)


def prose(page):
    return FENCED.sub("", page.read_text())


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """The file and the anchor of each relative link."""
    for target in re.findall(r"\]\(([^)\s]+)\)", prose(page)):
        if not re.match(r"\w+:", target):
            path, _, anchor = target.partition("#")
            yield (page.parent / path).resolve() if path else page, anchor


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_relative_link_resolves(page):
    for path, anchor in links(page):
        assert path.exists()
        assert path.is_relative_to(ROOT)
        assert not anchor or anchor in anchors(path), path


def test_the_readme_links_every_page():
    assert set(PAGES[1:]) <= {path for path, _ in links(PAGES[0])}
