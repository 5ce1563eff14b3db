"""Runs the examples of the README, the manual and the docstrings, and follows their links.

To check one page: pytest tests/test_docs.py -k truss.md

A page's Python blocks run in order, in an empty folder, with `tc`, `pd` and `np` imported. A block
of `>>>` lines has its results compared. A block under `<!-- needs a GPU -->` runs apart, on a GPU
or over the stand-ins.
"""

import argparse
import doctest
import inspect
import re
import runpy
import shlex
import sys
from pathlib import Path

import matplotlib
import numpy as np
import pandas as pd
import pytest

import cugraph_tc as tc
from cugraph_tc._cli.commands import COMMANDS
from cugraph_tc._cli.parser import build_parser
from tests.support import markdown

ROOT = Path(__file__).parents[1]
MANUAL = sorted((ROOT / "docs").glob("*.md"))
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", ROOT / "notebooks" / "README.md", *MANUAL]
PUBLIC = {name: getattr(module, name) for module in (tc, tc.plot) for name in module.__all__}
FUNCTIONS = {name: member for name, member in PUBLIC.items() if inspect.isfunction(member)}
WITH_EXAMPLES = {name: member for name, member in PUBLIC.items() if ">>> " in member.__doc__}
ON_GPU = [name for name, member in WITH_EXAMPLES.items() if "# needs a GPU" in member.__doc__]


@pytest.fixture
def names(tmp_path, monkeypatch):
    """What every example may use, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    matplotlib.use("agg")
    # pandas would otherwise cut a wide frame to the terminal that runs the tests.
    with pd.option_context("display.width", 100, "display.max_columns", 20):
        yield {"tc": tc, "pd": pd, "np": np}
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")


def refuse_results_in_comments(source):
    comments = markdown.results_in_comments(source)
    assert not comments, f"nothing compares the results {comments}; show them in a >>> session"


def check_session(text, names, where, line=0):
    session = doctest.DocTestParser().get_doctest(text, names, where, where, line)
    assert session.examples, f"{where} has a session with no >>> line"
    for example in session.examples:
        assert doctest.SKIP not in example.options, f"{where} skips an example"
        refuse_results_in_comments(example.source)
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS)
    report = []
    if runner.run(session, out=report.append, clear_globs=False).failed:
        raise AssertionError("".join(report))
    names.update(session.globs)


def python_blocks(page, on_gpu):
    found = markdown.blocks(page.read_text())
    return [block for block in found if block.is_python and block.needs_gpu == on_gpu]


def run_page(page, on_gpu, names):
    for block in python_blocks(page, on_gpu):
        if block.is_session:
            check_session(block.code, names, page.name, block.line)
        else:
            refuse_results_in_comments(block.code)
            script = Path(f"example_{block.line}.py").resolve()  # Numba wants a kernel's file.
            script.write_text(block.code)
            names.update(runpy.run_path(str(script), names))


def each_of(pages):
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@each_of([page for page in PAGES if python_blocks(page, on_gpu=False)])
def test_page(page, names):
    run_page(page, False, names)


@each_of([page for page in PAGES if python_blocks(page, on_gpu=True)])
def test_page_on_a_gpu(page, names, gpu):
    run_page(page, True, names)


@each_of(PAGES)
def test_links_lead_somewhere(page):
    assert markdown.broken_links(page.read_text(), page) == []


@each_of(PAGES)
def test_shell_examples_use_real_flags(page):
    for block in markdown.blocks(page.read_text()):
        lines = block.code.replace("\\\n", " ")
        for words in re.findall(r"(?:^|\$ |\| )cugraph-tc ([a-z][^|>\n]*)", lines, re.M):
            build_parser().parse_args(shlex.split(words, comments=True))


def test_the_api_page_and_the_reference_list_every_public_name():
    page, reference = (
        (ROOT / "docs" / name).read_text() for name in ("api.md", "site/reference.rst")
    )
    assert [name for name in tc.__all__ if not re.search(rf"`{name}[`(]", page)] == []
    listed = re.findall(r"^   (?:plot\.)?(\w+)$", reference, re.M)
    assert sorted(listed) == sorted(PUBLIC.keys() - {"plot"})


@pytest.mark.parametrize("name", COMMANDS)
def test_the_api_page_lists_the_flags_of_a_command(name):
    COMMANDS[name].add_flags(parser := argparse.ArgumentParser(add_help=False))
    (row,) = re.findall(
        rf"^\| `{name}` .*\|(.*)\|$",
        (ROOT / "docs" / "api.md").read_text().partition("## Command line")[2],
        re.M,
    )
    flags = re.compile(r"(?<=[`\[])--?[a-z-]+")
    assert set(flags.findall(row)) == set(flags.findall(parser.format_usage()))


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text()
    assert [page.name for page in MANUAL if f"(docs/{page.name})" not in readme] == []


@pytest.mark.parametrize("name", [name for name in WITH_EXAMPLES if name not in ON_GPU])
def test_docstring(name, names):
    check_session(inspect.getdoc(PUBLIC[name]), names, name)


@pytest.mark.parametrize("name", ON_GPU)
def test_docstring_on_a_gpu(name, names, gpu):
    check_session(inspect.getdoc(PUBLIC[name]), names, name)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_docstring_is_complete(name):
    text = inspect.getdoc(FUNCTIONS[name])
    sections = set(re.findall(r"^(\w[\w ]+)\n-+$", text.replace("Yields\n", "Returns\n"), re.M))
    assert {"Parameters", "Returns", "Raises", "See Also", "Examples"} - sections == set()
    entries = re.findall(r"^\**(\w+(?:, \w+)*)(?: : |$)", text, re.M)
    described = {each for entry in entries for each in entry.split(", ")}
    assert set(inspect.signature(FUNCTIONS[name]).parameters) - described == set()


@pytest.mark.parametrize(
    ("block", "message"),
    [
        ("```python\n>>> round(7 / 12, 3)\n9.999\n```", "Expected:\n    9.999"),
        ("- An item:\n\n  ```pycon\n  >>> 1 + 1\n  3\n  ```", "Expected:\n    3"),
        ("```python\nround(7 / 12, 3)  # 9.999\n```", "nothing compares"),
        ("```python\npd.Series([1])\n# 0    2\n```", "nothing compares"),
        ("```pycon\n>>> share = 7 / 12  # 9.999\n```", "nothing compares"),
        ("```pycon\n>>> 1 + 1  # doctest: +SKIP\n3\n```", "skips an example"),
    ],
)
def test_a_wrong_result_is_noticed(block, message, names, tmp_path):
    (page := tmp_path / "page.md").write_text(block)
    with pytest.raises(AssertionError, match=message):
        run_page(page, False, names)


def test_a_wrong_link_is_noticed(tmp_path):
    (tmp_path / "other.md").write_text("# `by=`: in one table\n## A\n## A\n```sh\n# code\n```\n")
    right = ["other.md", "other.md#by-in-one-table", "other.md#a-1", "#here"]
    wrong = ["gone.md", "other.md#a-2", "other.md#code", "#there"]
    text = "# Here\n" + " ".join(f"[text]({link})" for link in right + wrong)
    (page := tmp_path / "page.md").write_text(text)
    assert markdown.broken_links(text, page) == wrong
