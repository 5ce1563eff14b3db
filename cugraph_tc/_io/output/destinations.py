"""Where a result may go, and how it takes the place of an earlier one."""

from __future__ import annotations

import errno
import fnmatch
import os
import secrets
import shutil
import signal
import sys
import tempfile
import threading
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path, PurePosixPath
from types import FrameType

from cugraph_tc._errors import InputError
from cugraph_tc._io.options import StorageOptions
from cugraph_tc._io.sources import remote
from cugraph_tc._io.sources.paths import STANDARD_INPUT, display_name, is_companion, list_files
from cugraph_tc._io.sources.remote import PathName
from cugraph_tc._io.sources.source import Stream

TABLE_SUFFIXES = (".csv", ".tsv", ".parquet")

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def check_destination(
    destination: PathName | None,
    inputs: Iterable[PathName] = (),
    *,
    suffixes: tuple[str, ...] = TABLE_SUFFIXES,
    storage_options: StorageOptions = None,
) -> None:
    """Refuse a destination that cannot be written, or that is or would become an input."""
    if destination is None or (destination == STANDARD_INPUT and suffixes == TABLE_SUFFIXES):
        return
    path, name = remote.as_path_or_url(destination), display_name(destination)
    refuse_input(path, name, inputs, storage_options)
    if PurePosixPath(name).suffix.lower() not in suffixes:
        choices = " or ".join(filter(None, [", ".join(suffixes[:-1]), suffixes[-1]]))
        raise InputError(f"{name}: unknown output format; end the name in {choices}")
    if remote.is_url(path):
        check_bucket(path, storage_options)
        return
    target = resolved(path)
    if target.exists() and not target.is_file():
        raise InputError(f"{name}: this is not a regular file; give the name of a file to write")
    check_parent(target, name)


def check_parent(target: Path, name: str) -> None:
    if not target.parent.is_dir():
        raise InputError(f"{name}: the folder {target.parent} does not exist; create it first")
    if not all(os.access(path, os.W_OK) for path in (target.parent, target) if path.exists()):
        raise InputError(f"{name}: no permission to write there; choose another place")


def check_bucket(url: str, storage_options: StorageOptions) -> None:
    """Find out before the work whether the storage answers."""
    if remote.is_web_url(url):
        raise InputError(
            f"{display_name(url)}: a web address cannot be written; give a path, or a URL such "
            "as s3://bucket/name"
        )
    filesystem, path = remote.open_filesystem(url, storage_options)
    if remote.is_object_store(url):
        # A job may have the right to write, and none to look at the bucket.
        with remote.storage_errors(url, storage_options), suppress(PermissionError):
            filesystem.info(path.partition("/")[0])


def refuse_input(
    path: str, name: str, inputs: Iterable[PathName], storage_options: StorageOptions
) -> None:
    """Refuse to write a file that is an input, or that the next run would read as one."""
    for given in map(remote.as_path_or_url, inputs):
        if remote.is_url(given) != remote.is_url(path) or remote.is_web_url(given):
            continue
        if remote.is_url(path):
            target, place = (remote.address(url, storage_options) for url in (path, given))
            is_input = _is_among(PurePosixPath(target), PurePosixPath(place))
        else:
            is_input = _is_local_input(resolved(path), given)
        if is_input:
            raise overlap_error(name, given)


def overlap_error(name: str, given: PathName) -> InputError:
    return InputError(
        f"{name}: the output would overwrite or join the input {display_name(given)}; "
        "write it somewhere else"
    )


def resolved(path: str) -> Path:
    return Path(os.path.realpath(Path(path).expanduser()))


def _is_local_input(target: Path, given: str) -> bool:
    if given == STANDARD_INPUT:
        try:
            return os.path.samestat(os.fstat(sys.stdin.fileno()), target.stat())
        except (OSError, ValueError, AttributeError):
            return False
    files = map(Path, list_files(given))
    if target.exists() and any(file.exists() and target.samefile(file) for file in files):
        return True
    place = resolved(given)
    return not place.is_file() and _is_among(PurePosixPath(target), PurePosixPath(place))


def _is_among(target: PurePosixPath, place: PurePosixPath) -> bool:
    """Whether reading a file, a folder or a glob would pick up `target`."""
    if target.is_relative_to(place):
        return target == place or not is_companion(str(target.relative_to(place)))
    if "**" in place.parts:
        return fnmatch.fnmatch(str(target), str(place).replace("**/", "*"))
    return any(path.match(str(place)) for path in (target, *target.parents))


@contextmanager
def replacing(destination: PathName, storage_options: StorageOptions = None) -> Iterator[Stream]:
    """A binary stream whose content takes the place of the file once it is complete."""
    path = remote.as_path_or_url(destination)
    if remote.is_url(path):
        with _uploading(path, storage_options) as stream:
            yield stream
        return
    target = resolved(path)
    partial = target.with_name(partial_name(target.name))
    with naming_a_full_disk(path), _removed_in_the_end(partial):
        with partial.open("xb") as stream:
            if target.exists():
                shutil.copymode(target, partial)
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        partial.replace(target)


def partial_name(name: str) -> str:
    """A hidden name, which no reader takes for a result."""
    return f".{name[:100]}.{secrets.token_hex(4)}.partial"


@contextmanager
def naming_a_full_disk(name: object) -> Iterator[None]:
    """The system's error for a failed write says nothing of where."""
    try:
        yield
    except OSError as error:
        if error.errno not in _NO_ROOM:
            raise
        cause = f"{os.strerror(error.errno)}; make room or write elsewhere"
        raise OSError(error.errno, cause, str(name)) from error


@contextmanager
def _uploading(url: str, storage_options: StorageOptions) -> Iterator[Stream]:
    """The file is made locally first, since closing a remote stream would publish half of it."""
    filesystem, path = remote.open_filesystem(url, storage_options)
    local = Path(tempfile.gettempdir(), partial_name("cugraph-tc"))
    with _removed_in_the_end(local):
        local.touch(0o600, exist_ok=False)
        with naming_a_full_disk(local.parent), local.open("wb") as stream:
            yield stream
        with remote.storage_errors(url, storage_options):
            if remote.is_object_store(url):
                filesystem.put_file(str(local), path)
                return
            folder, _, name = path.rpartition("/")
            partial = f"{folder}/{partial_name(name)}"
            try:
                filesystem.put_file(str(local), partial)
                filesystem.mv(partial, path)
            finally:
                if filesystem.exists(partial):
                    filesystem.rm_file(partial)


@contextmanager
def _removed_in_the_end(file: Path) -> Iterator[None]:
    """Remove a file afterwards, even if a signal ends the process, which skips `finally`."""

    def end(number: int, frame: FrameType | None) -> None:
        file.unlink(missing_ok=True)
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)

    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGTERM, getattr(signal, "SIGHUP", signal.SIGTERM)):
                if signal.getsignal(number) == signal.SIG_DFL:
                    stack.callback(signal.signal, number, signal.signal(number, end))
        stack.callback(file.unlink, missing_ok=True)
        yield
