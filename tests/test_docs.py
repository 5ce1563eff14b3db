"""Runs the examples of the README, the manual and the docstrings."""

import doctest
import inspect
import re
import runpy
from pathlib import Path

import matplotlib
import numpy as np
import pandas as pd
import pytest

import cugraph_tc as tc

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^(<!-- needs a GPU -->\n)?```(python|pycon)\n(.*?)^```$", re.M | re.S)
PUBLIC = {
    name: member
    for module in (tc, tc.plot)
    for name in module.__all__
    if inspect.isfunction(member := getattr(module, name))
}


@pytest.fixture
def names(tmp_path, monkeypatch):
    """What every example may use, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    matplotlib.use("agg")
    return {"tc": tc, "pd": pd, "np": np}


def check_session(text, names, where):
    session = doctest.DocTestParser().get_doctest(text, names, where, None, 0)
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS)
    failed, attempted = runner.run(session, clear_globs=False)
    assert attempted
    assert not failed
    names.update(session.globs)


def blocks_of(page, on_gpu):
    found = BLOCK.findall(page.read_text())
    return [(language, code) for mark, language, code in found if bool(mark) == on_gpu]


def run_page(page, on_gpu, names):
    for number, (language, code) in enumerate(blocks_of(page, on_gpu)):
        if language == "pycon":
            check_session(code, names, page.name)
        else:
            script = Path(f"example_{number}.py").resolve()  # Numba wants a kernel's source file.
            script.write_text(code)
            names.update(runpy.run_path(str(script), names))


def pages_with(on_gpu):
    pages = [page for page in PAGES if blocks_of(page, on_gpu)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pages_with(on_gpu=False)
def test_page(page, names):
    run_page(page, False, names)


@pages_with(on_gpu=True)
def test_page_on_a_gpu(page, names, gpu):
    run_page(page, True, names)


ON_GPU = [name for name, function in PUBLIC.items() if "# needs a GPU" in function.__doc__]


def check_docstring(name, names):
    text = inspect.getdoc(PUBLIC[name])
    assert "Parameters\n----------" in text
    check_session(text, names, name)


@pytest.mark.parametrize("name", [name for name in PUBLIC if name not in ON_GPU])
def test_docstring(name, names):
    check_docstring(name, names)


@pytest.mark.parametrize("name", ON_GPU)
def test_docstring_on_a_gpu(name, names, gpu):
    check_docstring(name, names)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text()
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
