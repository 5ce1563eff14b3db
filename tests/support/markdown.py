"""Reads the examples, links and headings of a Markdown page."""

import io
import re
import textwrap
import tokenize
from collections import Counter
from typing import NamedTuple

FENCED = re.compile(
    r"^(?P<mark> *<!-- needs a GPU -->\n)?(?P<fence> *```+)(?P<language>\w*)\n"
    r"(?P<code>.*?)^(?P=fence)$",
    re.M | re.S,
)
# As `0.583`, `{0: 18}`, `True`, or a row of a printed frame do. "3 workers" does not.
STARTS_LIKE_A_VALUE = re.compile(
    r"#\s*(?:->|=>?)?\s*(?:[\[{('\"]|(?:True|False|None|nan)$|-?\d[\d.,e+-]*(?:$|\s\s|\s\d))"
)


class Block(NamedTuple):
    language: str
    code: str
    line: int
    """The number of the page's lines before the code."""
    needs_gpu: bool

    @property
    def is_python(self):
        return self.language in ("python", "pycon", "py")

    @property
    def is_session(self):
        return self.language == "pycon" or bool(re.search(r"^>>> ", self.code, re.M))


def blocks(text):
    return [
        Block(
            found["language"],
            textwrap.dedent(found["code"]),
            text.count("\n", 0, found.start("code")),
            bool(found["mark"]),
        )
        for found in FENCED.finditer(text)
    ]


def results_in_comments(source):
    tokens = tokenize.generate_tokens(io.StringIO(source).readline)
    comments = [token.string for token in tokens if token.type == tokenize.COMMENT]
    return [comment for comment in comments if STARTS_LIKE_A_VALUE.match(comment)]


def anchors(text):
    """The anchors that GitHub gives the headings."""
    seen, found = Counter(), set()
    for heading in re.findall(r"^#{1,6} +(.+)$", FENCED.sub("", text), re.M):
        words = re.sub(r"\[([^]]*)\]\([^)]*\)", r"\1", heading)
        slug = re.sub(r"[^\w\- ]", "", words.strip().lower()).replace(" ", "-")
        found.add(f"{slug}-{seen[slug]}" if seen[slug] else slug)
        seen[slug] += 1
    return found


def broken_links(text, page):
    """The links of `text`, which stands in the file `page`, to a missing file or heading."""
    prose = re.sub(r"`[^`\n]*`", "", FENCED.sub("", text))
    broken = []
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target.read_text())):
            broken.append(link)
    return broken
