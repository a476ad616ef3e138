"""The manual's examples run as written, and its links lead somewhere."""

import re
import shlex

import pytest

import starsite
from starsite.cli import main
from starsite.files.inputs.tariff import read_tariff
from tests.paths import ROOT

PAGES = {
    path: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}


def examples(language):
    return [
        pytest.param(block, id=f"{path.stem}-{number}")
        for path, text in PAGES.items()
        for number, block in enumerate(re.findall(rf"^```{language}\n(.*?)^```", text, re.S | re.M))
    ]


@pytest.fixture
def clone(tmp_path, monkeypatch):
    (tmp_path / "data").symlink_to(ROOT / "data")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("code", examples("python"))
def test_python_examples_run_and_print(code, clone, capsys):
    exec(code, {})
    assert capsys.readouterr().out.strip()


@pytest.mark.parametrize("session", examples("console"))
def test_commands_print_what_is_shown(session, clone, capsys):
    for command, *shown in (part.splitlines() for part in re.split(r"^\$ ", session, flags=re.M)[1:]):
        program, *words = shlex.split(command)
        assert (program, main(words)) == ("starsite", 0)
        printed = capsys.readouterr().out
        assert [line for line in shown if line.removesuffix("...") not in printed] == []


@pytest.mark.parametrize("table", examples("csv"))
def test_example_tables_are_read_whole(table, clone):
    (path := clone / "example.csv").write_text(table, encoding="utf-8")
    rows = [line.split(",")[0] for line in table.splitlines()]
    names = read_tariff(path).names if rows[0] == "tier" else starsite.read_sites(path).names
    assert set(names) == set(rows[1:])


@pytest.mark.parametrize("project", examples("json"))
def test_example_projects_open(project, clone):
    (path := clone / "example.starsite").write_text(project, encoding="utf-8")
    assert len(starsite.plan(starsite.read_sites(path)).switches) == 2


def test_every_link_has_its_page_and_heading():
    broken = []
    for path, text in PAGES.items():
        for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
            target = (path.parent / name).resolve() if name else path
            headings = re.findall(r"^#+ (.*)", PAGES.get(target, ""), re.M)
            slugs = [re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings]
            if not target.exists() or (anchor and anchor not in slugs):
                broken.append(f"{path.name}: {name}#{anchor}")
    assert broken == []


def test_the_readme_lists_every_page():
    assert [
        path.name for path in ROOT.glob("docs/*.md") if f"(docs/{path.name})" not in PAGES[ROOT / "README.md"]
    ] == []
