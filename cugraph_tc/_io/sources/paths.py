"""Which files a path, a glob, a folder, a URL or a list of these stands for."""

import glob
import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path, PurePosixPath
from typing import TypeAlias

from cugraph_tc._errors import InputError
from cugraph_tc._io.options import StorageOptions
from cugraph_tc._io.sources import remote
from cugraph_tc._io.sources.remote import PathName

Paths: TypeAlias = PathName | Sequence[PathName]

STANDARD_INPUT = "-"
INCOMPLETE_MARKER = "_INCOMPLETE"
"""Stands in a result folder on an object store while a batch job replaces the parts."""

_WILDCARD = re.compile(r"[*?[]")
# What publishers and batch jobs leave beside a graph.
_COMPANION = re.compile(
    r"[._].*|~\$.*|readme([-_. ].*)?|(licen[cs]e|copying|citation|notice|changelog)(\.txt|\.cff)?"
    r"|(meta|ent)\..*(?<!\.[ct]sv)(?<!\.parquet)|thumbs\.db|desktop\.ini|(md5|sha\d+)sums?(\.txt)?"
    r"|.*\.(md|rst|html?|pdf|bib|png|jpe?g|crc|md5|sha\d+|properties|v)",
    re.IGNORECASE,
)
_DELETED_ROWS = "table, whose files may still hold deleted rows; load it with"
# A glob that matches inside a folder whose files are not simply the parts of one table.
_UNREADABLE_FOLDERS = {
    "_delta_log/*": f"a Delta {_DELETED_ROWS} deltalake.DeltaTable(path).to_pandas() and pass that",
    "metadata/*.metadata.json*": (
        f"an Iceberg {_DELETED_ROWS} pyiceberg, and pass table.scan().to_arrow()"
    ),
    ".hoodie/hoodie.properties": f"a Hudi {_DELETED_ROWS} a Hudi reader, and pass the frame",
    INCOMPLETE_MARKER: "the result of a batch job that did not finish; run the job again",
}


def is_path(data: object) -> bool:
    """Whether `data` is a path or a list of paths, and not edges in memory."""
    items = data if isinstance(data, list | tuple) and data else [data]
    return all(isinstance(item, str | os.PathLike) for item in items)


def each_path(paths: Paths) -> list[str]:
    """The paths as a list of text."""
    if not is_path(paths):
        raise InputError(
            f"this {type(paths).__name__} is not a path or a list of paths; "
            "give a file, a glob or a folder"
        )
    items = [paths] if isinstance(paths, str | os.PathLike) else paths
    return [remote.as_path_or_url(item) for item in items]


def display_name(paths: Paths) -> str:
    """How a message refers to the paths."""
    first, *others = each_path(paths)
    return remote.without_credentials(first) + (f" and {len(others)} more" if others else "")


def is_companion(relative_path: str) -> bool:
    """Whether a file in a folder or an archive is a README, a checksum, a marker or the like."""
    *folders, name = PurePosixPath(relative_path).parts or ("",)
    return any(map(_is_hidden, folders)) or _COMPANION.fullmatch(name) is not None


def fixed_prefix(path: str) -> str:
    """The folders of a glob before its first wildcard. Any other path stays as it is."""
    wildcard = _WILDCARD.search(path)
    if wildcard is None or remote.is_web_url(path) or os.path.lexists(path):
        return path
    return path[: path.rfind("/", 0, wildcard.start()) + 1]


def list_files(paths: Paths, storage_options: StorageOptions = None) -> list[str]:
    """The files to read. Those of each path come in natural order: part-2 before part-10."""
    files = []
    for path in each_path(paths):
        if not path:
            raise InputError("the path is empty; give a file, a glob or a folder")
        if path == STANDARD_INPUT or remote.is_web_url(path):
            found = [path]
        elif remote.is_url(path):
            found = _remote_files(path, storage_options)
        else:
            found = _local_files(os.path.expanduser(path))  # noqa: PTH111 (Path would respell it)
        if not found:
            raise InputError(f"{display_name(path)}: no graph file is there; check the path")
        files += sorted(set(found), key=_natural_order)
    if files != each_path(paths) or len(files) > 1:
        _refuse_unreadable_folders(files, storage_options)
    return files


def _is_hidden(folder: str) -> bool:
    # A partition key may begin with an underscore, as Spark's _c0 does.
    return folder.startswith((".", "_")) and folder != ".." and "=" not in folder


def _without_companions(matches: list[str], from_folders: list[str]) -> list[str]:
    """The files of a glob. One that matches nothing but companions must mean them."""
    found = from_folders + [file for file in matches if not is_companion(Path(file).name)]
    return found or matches


def _local_files(path: str) -> list[str]:
    if os.path.isdir(path):  # noqa: PTH112 (Path raises on a name that it may not look up)
        return _folder_files(path)
    if fixed_prefix(path) == path:
        return [path]
    matches = [Path(match) for match in glob.glob(path, recursive=True)]  # noqa: PTH207
    inside = [file for match in matches if match.is_dir() for file in _folder_files(match)]
    return _without_companions([str(match) for match in matches if not match.is_dir()], inside)


def _folder_files(folder: PathName) -> list[str]:
    def refuse(error: OSError) -> None:
        raise InputError(f"{error.filename}: {error.strerror}; check the folder's permissions")

    found = []
    for parent, folders, names in os.walk(folder, onerror=refuse, followlinks=True):
        resolved = Path(parent).resolve()
        # A link to a folder above would be followed for ever.
        folders[:] = [
            name
            for name in folders
            if not _is_hidden(name) and not resolved.is_relative_to((resolved / name).resolve())
        ]
        found += [str(Path(parent, name)) for name in names if not is_companion(name)]
    return found


def _remote_files(url: str, storage_options: StorageOptions) -> list[str]:
    filesystem, path = remote.open_filesystem(url, storage_options)
    # The file system's paths lack the URL's start, which may name a host or an account.
    start = url.rstrip("/").removesuffix(path.strip("/"))

    def inside(folder: str) -> list[str]:
        files = filesystem.find(folder)
        top = len(folder.rstrip("/")) + 1
        return [file for file in files if file[-1] != "/" and not is_companion(file[top:])]

    with remote.storage_errors(url, storage_options):
        if _WILDCARD.search(path) and not filesystem.exists(path):
            top = len(fixed_prefix(path))
            matches = {
                match: details["type"] == "directory"
                for match, details in filesystem.glob(path, detail=True).items()
                if not any(map(_is_hidden, match[top:].split("/")[:-1]))
            }
            folders = [m for m in matches if matches[m] and not _is_hidden(m[top:].split("/")[-1])]
            plain = [match for match, is_folder in matches.items() if not is_folder]
            found = _without_companions(plain, [file for f in folders for file in inside(f)])
        elif filesystem.info(path)["type"] == "directory":
            found = inside(path)
        else:
            return [url]
    return [start + file.lstrip("/") for file in found]


def _refuse_unreadable_folders(files: list[str], storage_options: StorageOptions) -> None:
    for folder in _table_roots(files):
        for pattern, problem in _UNREADABLE_FOLDERS.items():
            if remote.is_url(folder):
                filesystem, path = remote.open_filesystem(folder, storage_options)
                with remote.storage_errors(folder, storage_options):
                    try:
                        found = filesystem.glob(f"{glob.escape(path)}/{pattern}")
                    except PermissionError:  # Reading a file does not need the right to list.
                        found = []
            else:
                found = glob.glob(pattern, root_dir=folder or ".")  # noqa: PTH207
            if found:
                raise InputError(f"{display_name(folder or '.')}: this is {problem}")


def _table_roots(files: Iterable[str]) -> list[str]:
    """The folders in which a table that holds these files would keep its log."""
    roots = set()
    for file in files:
        if file != STANDARD_INPUT and not remote.is_web_url(file):
            root = re.sub(r"(/[^/]*=[^/]*)+$", "", file.rpartition("/")[0])
            roots |= {root, re.sub(r"(^|/)data$", "", root)}
    return sorted(roots)


def _natural_order(name: str) -> tuple[list[str], str]:
    return [piece.zfill(30) for piece in re.split(r"([0-9]+)", name)], name
