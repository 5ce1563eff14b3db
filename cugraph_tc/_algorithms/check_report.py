"""The result of a cross-check."""

import html
from dataclasses import dataclass

DIFFERENCES_SHOWN = 5
"""Per comparison."""


@dataclass(frozen=True, repr=False)
class CrossCheckReport:
    """What `cross_check` found. It is true if all agreed, and prints as a short text.

    Attributes
    ----------
    ok : bool
        Whether the methods agree on every edge, and with the reference on every vertex.
    reference : str
        The independent library that was used.
    engine : str
        The engine that was checked.
    methods : tuple of str
        The methods that were checked.
    triangles : int
        The total, by the reference.
    differences : tuple of str
        The first few, each naming its edge or vertex.
    """

    __module__ = "cugraph_tc"

    reference: str
    engine: str
    methods: tuple[str, ...]
    triangles: int
    differences: tuple[str, ...] = ()

    @property
    def ok(self) -> bool:
        return not self.differences

    def __bool__(self) -> bool:
        return self.ok

    def _lines(self) -> list[str]:
        among = ", compared edge by edge" if len(self.methods) > 1 else ""
        total = f"{self.triangles:,} triangle{'s' * (self.triangles != 1)}"
        return [
            f"Cross-check {'passed' if self.ok else 'FAILED'}: {total}",
            f"methods: {', '.join(self.methods)} on the {self.engine.upper()} engine{among}",
            f"reference: {self.reference}, compared vertex by vertex",
            *self.differences,
        ]

    def __repr__(self) -> str:
        return "\n  ".join(self._lines())

    def _repr_html_(self) -> str:
        verdict, *details = map(html.escape, self._lines())
        colour = "#1a7f37" if self.ok else "#cf222e"
        items = "".join(f"<li>{detail}</li>" for detail in details)
        # The classes keep a notebook from typesetting an id such as $x$.
        return (
            '<div class="tex2jax_ignore mathjax_ignore">'
            f'<b style="color:{colour}">{verdict}</b><ul>{items}</ul></div>'
        )
