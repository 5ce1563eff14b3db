"""The documentation site: `make docs` builds it into build/site.

Its source folder is the project's root, so that the README, the manual and the notebooks are the
same files as on GitHub, and their relative links work in both places. The files beside this one
add only the menus and the reference.
"""

import shutil
from pathlib import Path

import cugraph_tc

project = "cugraph_tc"
release = version = cugraph_tc.__version__

extensions = [
    "myst_nb",
    "numpydoc",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx_copybutton",
]
root_doc = "README"
include_patterns = ["README.md", "CONTRIBUTING.md", "docs/**", "notebooks/*"]
exclude_patterns = [".*", "**/.*", "build", "docs/site/templates"]
templates_path = [str(Path(__file__).with_name("templates"))]  # autosummary needs it in full.

myst_heading_anchors = 4
nb_execution_mode = "off"  # The tests run the notebooks. The site shows their saved output.
nb_merge_streams = True

default_role = "py:obj"
smartquotes = False  # Docstrings quote values that readers will type.
autodoc_typehints = "none"  # The docstrings give the types in words.
numpydoc_show_class_members = False
autodoc_default_options = {"members": True, "member-order": "bysource"}

copybutton_prompt_text = r">>> |\.\.\. |\$ "
copybutton_prompt_is_regexp = True

html_theme = "pydata_sphinx_theme"
html_title = f"cugraph_tc {release}"
html_static_path, html_css_files = ["static"], ["site.css"]
html_show_copyright = False
html_show_sourcelink = html_copy_source = False
html_sidebars = {"README": []}
html_theme_options = {"navbar_align": "left", "secondary_sidebar_items": ["page-toc"]}

MENU = """
```{toctree}
:hidden:

docs/site/guide
notebooks/README
docs/site/reference
docs/site/internals
```
"""
NOTEBOOK_MENU = """
```{toctree}
:hidden:
:glob:

*
```
"""


def add_menus(app, page, text):
    """GitHub would show a menu as a block of code, so it is added only here."""
    text[0] += {"README": MENU, "notebooks/README": NOTEBOOK_MENU}.get(page, "")


def add_front_page(app, error):
    if error is None and app.builder.name == "html":
        shutil.copy(Path(app.outdir, "README.html"), Path(app.outdir, "index.html"))


def setup(app):
    app.connect("source-read", add_menus)
    app.connect("build-finished", add_front_page)
