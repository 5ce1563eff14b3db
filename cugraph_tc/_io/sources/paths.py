"""Which files a path, a glob or a folder stands for."""

import glob
import os
import re
from pathlib import Path, PurePosixPath

from cugraph_tc._errors import InputError

STANDARD_INPUT = "-"

# What publishers and batch jobs leave beside a graph.
_COMPANION = re.compile(
    r"[._].*|~\$.*|readme([-_. ].*)?|(licen[cs]e|copying|citation|notice|changelog)(\.txt|\.cff)?"
    r"|(meta|ent)\..*(?<!\.[ct]sv)(?<!\.parquet)|thumbs\.db|desktop\.ini|(md5|sha\d+)sums?(\.txt)?"
    r"|.*\.(md|rst|html?|pdf|bib|png|jpe?g|crc|md5|sha\d+|properties|v)",
    re.IGNORECASE,
)


def is_companion(relative_path: str) -> bool:
    """Whether a file in a folder or an archive is a README, a checksum, a marker or the like."""
    *folders, name = PurePosixPath(relative_path).parts or ("",)
    hidden = any(folder.startswith((".", "_")) and folder != ".." for folder in folders)
    return hidden or _COMPANION.fullmatch(name) is not None


def list_files(path: str | os.PathLike[str]) -> list[str]:
    """The files to read, in natural order (part-2 before part-10). "-" stands for itself."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"a {type(path).__name__} is not a path; give a file, a glob or a folder")
    text = os.fsdecode(path)
    if text == STANDARD_INPUT:
        return [text]
    if re.match(r"[a-z][a-z0-9+]+://", text):
        raise InputError(f"{text}: only local files are read; download it first")
    if not text:
        raise InputError("the path is empty; give a file, a glob or a folder")
    text = os.path.expanduser(text)  # noqa: PTH111 (Path would respell the name, or raise)
    if os.path.isdir(text):  # noqa: PTH112 (Path raises on a name that it may not look up)
        found = _folder_files(Path(text))
    elif os.path.lexists(text) or not re.search(r"[*?[]", text):
        return [text]
    else:
        matches = [Path(match) for match in glob.glob(text, recursive=True)]  # noqa: PTH207
        found = [file for match in matches if match.is_dir() for file in _folder_files(match)]
        files = [match for match in matches if not match.is_dir()]
        found += [file for file in files if not is_companion(file.name)] or ([] if found else files)
    if not found:
        raise InputError(f"{text}: no graph file is there; check the path")
    return sorted({str(file) for file in found}, key=_natural_order)


def _folder_files(folder: Path) -> list[Path]:
    def refuse(error: OSError) -> None:
        raise InputError(f"{error.filename}: {error.strerror}; check the folder's permissions")

    found = []
    for parent, folders, names in os.walk(folder, onerror=refuse, followlinks=True):
        here = Path(parent).resolve()
        folders[:] = [
            name
            for name in folders
            if not name.startswith((".", "_")) and not here.is_relative_to((here / name).resolve())
        ]
        found += [Path(parent, name) for name in names if not is_companion(name)]
    return found


def _natural_order(name: str) -> tuple[list[str], str]:
    return [piece.zfill(30) for piece in re.split(r"([0-9]+)", name)], name
