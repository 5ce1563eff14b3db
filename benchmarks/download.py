"""Downloads the public graphs of `public_graphs.toml`, and checks their answers."""

import argparse
import bz2
import csv
import gzip
import http.client
import io
import math
import os
import sys
import tarfile
import tomllib
import urllib.request
import zipfile
import zlib
from collections.abc import Mapping, Sequence
from pathlib import Path, PurePosixPath

import cugraph_tc as tc
from benchmarks.graphs import CACHE

MANIFEST = Path(__file__).with_name("public_graphs.toml")
ANSWERS = (
    "vertices",
    "edges",
    "triangles",
    "edge_count_max",
    "edge_count_sum_of_squares",
    "average_clustering",
    "transitivity",
    "max_trussness",
)
TIMEOUT_SECONDS = 60
# What a server that is down, or one that sends something else than the file, can cause.
DOWNLOAD_ERRORS = (
    OSError,
    EOFError,
    ValueError,
    http.client.HTTPException,
    tarfile.TarError,
    zipfile.BadZipFile,
    zlib.error,
)


def unpacked(content: bytes, archive_name: str, file_name: str) -> bytes:
    """The one wanted file. No path from inside an archive is ever written to."""
    if archive_name.endswith(".zip"):
        with zipfile.ZipFile(io.BytesIO(content)) as zipped:
            for name in zipped.namelist():
                if PurePosixPath(name).name == file_name:
                    return zipped.read(name)
    elif ".tar." in archive_name:
        with tarfile.open(fileobj=io.BytesIO(content)) as tarred:
            for member in tarred:
                if PurePosixPath(member.name).name == file_name and member.isfile():
                    return tarred.extractfile(member).read()
    else:
        decompress = {f"{file_name}.gz": gzip.decompress, f"{file_name}.bz2": bz2.decompress}
        return decompress.get(archive_name, bytes)(content)
    raise ValueError(f"{archive_name} holds no file {file_name}")


def download(url: str, path: Path) -> None:
    with urllib.request.urlopen(url, timeout=TIMEOUT_SECONDS) as response:
        content = unpacked(response.read(), url.rpartition("/")[2], path.name)
    partial = path.with_name(f"{path.name}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def wrong_answers(path: Path, answers: Mapping[str, float]) -> list[str]:
    graph = tc.prepare(path, engine="cpu", progress=False)
    counts = tc.edge_triangles(graph)["triangles"].to_numpy()
    found = {
        "vertices": graph.vertex_count,
        "edges": graph.edge_count,
        "triangles": tc.total_triangles(graph),
        "edge_count_max": counts.max(initial=0),
        "edge_count_sum_of_squares": counts @ counts,
        "average_clustering": tc.average_clustering(graph),
        "transitivity": tc.transitivity(graph),
    }
    if "max_trussness" in answers:
        found["max_trussness"] = tc.trussness(graph)["trussness"].max()
    return [
        f"{key} is {found[key]}, not {answer}"
        for key, answer in answers.items()
        # The manifest rounds fractions to six places.
        if not math.isclose(found[key], answer, rel_tol=0, abs_tol=5.1e-7)
    ]


def problem_with(entry: Mapping, folder: Path) -> str | None:
    """Fetch the files of one graph that are missing, and say what is wrong with it, if anything."""
    path = folder / entry["file"]
    for name, url in {entry["file"]: entry["url"], **entry.get("extra_files", {})}.items():
        if not (folder / name).exists():
            try:
                download(url, folder / name)
            except DOWNLOAD_ERRORS as error:
                return f"cannot get {url} ({error}); try again, or save it as {folder / name}"
    try:
        wrong = wrong_answers(path, entry["answers"])
    except tc.InputError as error:
        wrong = [str(error)]
    return f"{'; '.join(wrong)}. Delete {path} to download it again" if wrong else None


def update_index(folder: Path, passed: Sequence[Mapping], failed: Sequence[Mapping]) -> None:
    """Rewrite `expected.tsv`, keeping the rows of graphs that were not checked this time."""
    index, rows = folder / "expected.tsv", {}
    if index.exists():
        with index.open(newline="") as table:
            rows = {row["file"]: row for row in csv.DictReader(table, delimiter="\t")}
    listed = set(rows)
    for entry in passed:
        rows.setdefault(entry["file"], {"file": entry["file"], **entry["answers"]})
    for entry in failed:
        rows.pop(entry["file"], None)
    if index.exists() and set(rows) == listed:
        return
    columns = dict.fromkeys(["file", *ANSWERS, *(key for row in rows.values() for key in row)])
    with index.open("w", newline="") as table:
        writer = csv.DictWriter(table, list(columns), delimiter="\t", lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows.values())


def main(words: Sequence[str] | None = None, manifest: Path = MANIFEST) -> int:
    graphs = tomllib.loads(manifest.read_text(encoding="utf-8"))
    parser = argparse.ArgumentParser(prog="python -m benchmarks.download", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="default: all the graphs")
    default = os.environ.get("CUGRAPH_TC_GRAPHS") or CACHE.parent / "public-graphs"
    parser.add_argument("--folder", type=Path, default=default, help="default: %(default)s")
    args = parser.parse_args(words)
    if unknown := [name for name in args.names if name not in graphs]:
        parser.error(f"no graph is named {unknown[0]}; choose from {', '.join(graphs)}")

    args.folder.mkdir(parents=True, exist_ok=True)
    passed, failed = [], []
    for name in args.names or graphs:
        print(f"{name:<20}", end="", flush=True)
        problem = problem_with(graphs[name], args.folder)
        print(f"FAILED: {problem}" if problem else f"ok    {graphs[name]['credit']}")
        (failed if problem else passed).append(graphs[name])
    update_index(args.folder, passed, failed)
    if passed:
        print(f"\nTo use them: export CUGRAPH_TC_GRAPHS={args.folder.resolve()}")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
