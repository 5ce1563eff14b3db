"""A folder of Parquet parts, which appears only when it is complete."""

from __future__ import annotations

import os
import re
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from pyarrow import parquet

from cugraph_tc._errors import InputError
from cugraph_tc._frames.location import Frame
from cugraph_tc._io import list_files
from cugraph_tc._io.output.tables import _is_input, _to_arrow

MARKER = "_SUCCESS"
_MARKER_TEXT = "cugraph-tc\n"
_PART = re.compile(r"part-[0-9]{7}\.parquet")
_SHARED = "workers and this command must see the same files at the same paths"


def part_name(number: int) -> str:
    """Padded, so that readers that sort by name keep the order of the rows."""
    return f"part-{number:07}.parquet"


def check_folder(name: str | None, inputs: Iterable[str]) -> Path:
    """Refuse a place where writing would harm anything but an earlier result."""
    if name in (None, "", "-") or Path(str(name)).suffix.lower() in (".csv", ".tsv"):
        raise InputError("a batch job writes a folder of Parquet parts; name one, as in -o counts/")
    folder = Path(os.path.realpath(Path(str(name)).expanduser()))
    for given in filter(lambda given: given != "-", inputs):
        inside = any(Path(file).resolve().is_relative_to(folder) for file in list_files(given))
        if inside or _is_input(folder / part_name(0), given):
            raise InputError(
                f"{name}: the output would overwrite or join the input {given}; "
                "write it somewhere else"
            )
    _refuse_foreign(folder)
    if not folder.parent.is_dir():
        raise InputError(f"{name}: the folder {folder.parent} does not exist; create it first")
    if not all(os.access(path, os.W_OK) for path in (folder.parent, folder) if path.exists()):
        raise InputError(f"{name}: no permission to write there; choose another place")
    if os.path.ismount(folder) or Path.cwd().is_relative_to(folder):
        raise InputError(f"{name}: this folder cannot be replaced; name a new one inside it")
    return folder


def _refuse_foreign(folder: Path) -> None:
    if not folder.exists():
        return
    if folder.is_dir():
        names = {entry.name for entry in folder.iterdir()}
        marker = folder / MARKER
        ours = marker.is_file() and marker.read_bytes() == _MARKER_TEXT.encode()
        if not names or (ours and all(map(_PART.fullmatch, names - {MARKER}))):
            return
    raise InputError(
        f"{folder}: this exists, and is neither an empty folder nor just an earlier result; "
        "name another folder, or move this one away"
    )


@contextmanager
def staging(folder: Path) -> Iterator[Path]:
    """A hidden folder beside `folder`, which is gone afterwards unless it was published."""
    partial = folder.with_name(f".{folder.name[:100]}.{secrets.token_hex(4)}.partial")
    partial.mkdir()
    try:
        yield partial
    finally:
        shutil.rmtree(partial, ignore_errors=True)


def publish(partial: Path, folder: Path, parts: int) -> None:
    expected = set(map(part_name, range(parts)))
    present = {entry.name for entry in partial.iterdir()}
    if missing := expected - present:
        raise InputError(f"{min(missing)} is missing from the output; {_SHARED}")
    for name in present - expected:  # Left by a worker that died while writing.
        (partial / name).unlink(missing_ok=True)
    (partial / MARKER).write_text(_MARKER_TEXT)
    _refuse_foreign(folder)
    earlier = partial.with_suffix(".earlier")
    try:
        if folder.exists():
            shutil.copymode(folder, partial)
            folder.rename(earlier)
        partial.rename(folder)
    finally:
        if earlier.exists() and not folder.exists():
            earlier.rename(folder)
    shutil.rmtree(earlier, ignore_errors=True)


def write_part(partial: Path, number: int, frames: Iterable[Frame]) -> int:
    """Write one or more frames, and count their rows. It is safe to run twice, even at once."""
    if not partial.is_dir():
        raise InputError(f"a worker cannot see the folder {partial.parent}; {_SHARED}")
    temporary, rows = partial / f".{number}.{secrets.token_hex(4)}", 0
    tables = (_to_arrow(frame).replace_schema_metadata() for frame in frames)
    table = next(tables)
    with temporary.open("xb") as stream:
        with parquet.ParquetWriter(stream, table.schema) as writer:
            while table is not None:
                writer.write_table(table)
                rows, table = rows + len(table), next(tables, None)
        stream.flush()
        os.fsync(stream.fileno())
    temporary.replace(partial / part_name(number))
    return rows
