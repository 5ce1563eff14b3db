"""A folder of Parquet parts, which looks complete only when it is.

Workers write into a hidden folder. On a file system one rename then publishes it. An object store
has no such rename, so there the new parts are copied in beside the earlier ones, under names of
their own, while a marker says that the folder is incomplete. The earlier parts go last.
"""

from __future__ import annotations

import os
import re
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING

from cugraph_tc._errors import InputError
from cugraph_tc._frames.location import Frame
from cugraph_tc._io import list_files
from cugraph_tc._io.options import StorageOptions
from cugraph_tc._io.output import destinations
from cugraph_tc._io.output.tables import to_arrow, write_parquet
from cugraph_tc._io.sources import remote
from cugraph_tc._io.sources.paths import INCOMPLETE_MARKER, STANDARD_INPUT, display_name

if TYPE_CHECKING:
    from fsspec import AbstractFileSystem

MARKER = "_SUCCESS"
_MARKER_TEXT = b"cugraph-tc\n"
_PART = re.compile(r"part-[0-9]{7}(-[0-9a-f]{8})?\.parquet")
_STAGING = re.compile(r"_partial-[0-9a-f]{8}")
_SHARED = "workers and this command must see the same files at the same paths"


@dataclass(frozen=True)
class Folder:
    """A local folder or a URL. Dask logs a failed task's arguments, so this prints as nothing."""

    path: str = field(repr=False)
    storage_options: StorageOptions = field(default=None, repr=False)

    @property
    def is_remote(self) -> bool:
        return remote.is_url(self.path)

    @contextmanager
    def storage(self) -> Iterator[tuple[AbstractFileSystem, str]]:
        """The file system of a remote folder, and the folder's path in it."""
        filesystem, path = remote.open_filesystem(self.path, self.storage_options)
        with remote.storage_errors(self.path, self.storage_options):
            yield filesystem, path.rstrip("/")


def part_name(number: int) -> str:
    """Padded, so that readers that sort by name keep the order of the rows."""
    return f"part-{number:07}.parquet"


def check_folder(
    name: str | None, inputs: Iterable[str], storage_options: StorageOptions = None
) -> Folder:
    """Refuse a place where writing would harm anything but an earlier result."""
    if not name or name == "-" or PurePosixPath(name).suffix.lower() in (".csv", ".tsv"):
        raise InputError("a batch job writes a folder of Parquet parts; name one, as in -o counts/")
    path, name = remote.as_path_or_url(name), display_name(name)
    is_url = remote.is_url(path)
    folder = Folder(
        path.rstrip("/") if is_url else str(destinations.resolved(path)), storage_options
    )
    if is_url:
        destinations.check_bucket(path, storage_options)
    for given in inputs:
        if given != STANDARD_INPUT and _holds_any(folder, list_files(given, storage_options)):
            raise destinations.overlap_error(name, given)
        destinations.refuse_input(f"{folder.path}/{part_name(0)}", name, [given], storage_options)
    _earlier_result(folder)
    if not is_url:
        destinations.check_parent(Path(folder.path), name)
        if os.path.ismount(folder.path) or Path.cwd().is_relative_to(folder.path):
            raise InputError(f"{name}: this folder cannot be replaced; name a new one inside it")
    return folder


@contextmanager
def staging(folder: Folder) -> Iterator[Folder]:
    """A hidden folder for the workers, which is gone afterwards."""
    if not folder.is_remote:
        local = Path(folder.path)
        local = local.with_name(destinations.partial_name(local.name))
        local.mkdir()
        try:
            yield Folder(str(local))
        finally:
            shutil.rmtree(local, ignore_errors=True)
        return
    # It is inside the result, as a job may have no right to write anywhere else.
    partial = replace(folder, path=f"{folder.path}/_partial-{secrets.token_hex(4)}")
    with partial.storage() as (filesystem, path):
        if not remote.is_object_store(partial.path):
            filesystem.makedirs(path, exist_ok=True)
        # This shows before the work whether the job may write here.
        filesystem.pipe_file(f"{path}/{INCOMPLETE_MARKER}", _MARKER_TEXT)
    try:
        yield partial
    finally:
        # A failure here must not hide the job's own.
        with suppress(InputError), partial.storage() as (filesystem, path):
            filesystem.rm(path, recursive=True)


def write_part(partial: Folder, number: int, frames: Iterable[Frame]) -> int:
    """Write one or more frames, and count their rows. It is safe to run twice, even at once."""
    if not partial.is_remote and not Path(partial.path).is_dir():
        raise InputError(f"a worker cannot see the folder {Path(partial.path).parent}; {_SHARED}")
    tables = (to_arrow(frame).replace_schema_metadata() for frame in frames)
    file = f"{partial.path}/{_staged_name(partial, number)}"
    with destinations.replacing(file, partial.storage_options) as stream:
        return write_parquet(tables, stream)


def publish(partial: Folder, folder: Folder, parts: int) -> None:
    """Put the parts that the workers wrote in the place of any earlier result."""
    expected = [_staged_name(partial, number) for number in range(parts)]
    present = _names_in(partial)
    if missing := set(expected) - present:
        raise InputError(f"{min(missing)} is missing from the output; {_SHARED}")
    earlier = _earlier_result(folder)
    if folder.is_remote:
        _publish_by_copying(partial, folder, expected, earlier)
        return
    for name in present - set(expected):  # A worker died while writing it.
        Path(partial.path, name).unlink(missing_ok=True)
    _publish_by_renaming(Path(partial.path), Path(folder.path))


def _staged_name(partial: Folder, number: int) -> str:
    # Some readers take every .parquet file under a URL, in hidden folders too.
    return part_name(number).removesuffix(".parquet" if partial.is_remote else "")


def _holds_any(folder: Folder, files: list[str]) -> bool:
    files = [f for f in files if remote.is_url(f) == folder.is_remote and not remote.is_web_url(f)]
    if not folder.is_remote:
        return any(destinations.resolved(file).is_relative_to(folder.path) for file in files)
    own, *others = (remote.address(url, folder.storage_options) for url in (folder.path, *files))
    return any(PurePosixPath(other).is_relative_to(own) for other in others)


def _names_in(folder: Folder) -> set[str]:
    """What a folder holds. A file in its place holds the name ""."""
    if not folder.is_remote:
        local = Path(folder.path)
        if local.is_dir():
            return {entry.name for entry in local.iterdir()}
        return {""} if local.exists() else set()
    with folder.storage() as (filesystem, path):
        files = filesystem.find(path)
    return {file[len(path) + 1 :].partition("/")[0] for file in files if file != f"{path}/"}


def _earlier_result(folder: Folder) -> set[str]:
    """The files of an earlier result. A folder that holds anything else is refused."""
    names = {name for name in _names_in(folder) if not _STAGING.fullmatch(name)}
    markers = names & {MARKER, INCOMPLETE_MARKER}
    if not names:
        return names
    if markers and all(map(_PART.fullmatch, names - markers)):
        if folder.is_remote:
            with folder.storage() as (filesystem, path):
                text = filesystem.cat_file(f"{path}/{min(markers)}")
        else:
            text = Path(folder.path, min(markers)).read_bytes()
        if text == _MARKER_TEXT:
            return names
    raise InputError(
        f"{display_name(folder.path)}: this exists, and is neither an empty folder nor just an "
        "earlier result; name another folder, or move this one away"
    )


def _publish_by_renaming(partial: Path, folder: Path) -> None:
    with destinations.naming_a_full_disk(folder):
        (partial / MARKER).write_bytes(_MARKER_TEXT)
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


def _publish_by_copying(
    partial: Folder, folder: Folder, staged: list[str], earlier: set[str]
) -> None:
    staging_name = partial.path.rpartition("/")[2]
    run = staging_name.removeprefix("_partial-")
    with folder.storage() as (filesystem, path):

        def remove(names: Iterable[str]) -> None:
            filesystem.invalidate_cache()
            present = {file.rpartition("/")[2] for file in filesystem.ls(path, detail=False)}
            if files := [f"{path}/{name}" for name in names if name in present]:
                filesystem.rm(files)

        new = [f"{name}-{run}.parquet" for name in staged]
        is_copied = False
        try:
            filesystem.pipe_file(f"{path}/{INCOMPLETE_MARKER}", _MARKER_TEXT)
            remove([MARKER])
            for old_name, name in zip(staged, new, strict=True):
                filesystem.cp_file(f"{path}/{staging_name}/{old_name}", f"{path}/{name}")
            is_copied = True
        finally:
            if not is_copied:
                remove(new)
                if MARKER in earlier:
                    filesystem.pipe_file(f"{path}/{MARKER}", _MARKER_TEXT)
                remove({INCOMPLETE_MARKER} - earlier)
        remove(filter(_PART.fullmatch, earlier))
        filesystem.pipe_file(f"{path}/{MARKER}", _MARKER_TEXT)
        remove([INCOMPLETE_MARKER])
