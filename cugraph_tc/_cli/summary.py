"""What `count` prints."""

import json
import math
from dataclasses import asdict, dataclass


@dataclass(frozen=True)
class Summary:
    """The field names are the JSON keys."""

    vertices: int
    edges: int
    triangles: int
    self_loops: int
    """Rows set aside because both ids are the same."""
    duplicates: int
    """Rows set aside because they repeat or reverse an edge."""
    transitivity: float
    average_clustering: float
    engine: str
    method: str


def print_summary(summary: Summary, as_json: bool) -> None:
    fields = asdict(summary)
    if math.isnan(summary.average_clustering):
        fields["average_clustering"] = None
    if as_json:
        print(json.dumps(fields))
        return
    for key, value in fields.items():
        if isinstance(value, int | float):
            value = f"{value:,}" if isinstance(value, int) else f"{value:.6g}"
        aside = " (set aside)" if key in ("self_loops", "duplicates") and fields[key] else ""
        print(f"{key.replace('_', ' '):<20}{value or 'undefined'}{aside}")
