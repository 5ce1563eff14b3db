"""Bytes that can be read again and again, whether they come from a file, a pipe or a URL."""

from __future__ import annotations

import io
import lzma
import os
import re
import shutil
import sys
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path, PurePosixPath
from typing import IO, TypeAlias, cast

from cugraph_tc._errors import InputError
from cugraph_tc._io.options import StorageOptions
from cugraph_tc._io.sources import remote
from cugraph_tc._io.sources.paths import STANDARD_INPUT

Stream: TypeAlias = IO[bytes]

_SPOOL_IN_MEMORY = 64 * 2**20
_DAMAGE = (EOFError, OSError, zlib.error, lzma.LZMAError, tarfile.TarError, zipfile.BadZipFile)
_CODEC_SUFFIX = re.compile(r"(\.(gz|gzip|bz2|xz|zst|zstd))+$")


@dataclass(frozen=True)
class Source:
    """Bytes that can be read from the start any number of times."""

    name: str
    """How messages refer to the bytes."""
    open: Callable[[], AbstractContextManager[Stream]] = field(repr=False)
    packed_size: int
    """The size of the outermost file."""
    seekable: bool = True
    path: str | None = field(default=None, repr=False)
    """A path or URL at which any process can read any range of exactly these bytes."""

    @classmethod
    def of_bytes(cls, name: str, data: bytes) -> Source:
        return cls(name, partial(io.BytesIO, data), len(data))

    @cached_property
    def head(self) -> bytes:
        with self.open() as stream:
            return stream.read(512)

    @property
    def suffix(self) -> str:
        return PurePosixPath(without_codec_suffix(self.name.lower())).suffix


def without_codec_suffix(name: str) -> str:
    return _CODEC_SUFFIX.sub("", name)


def is_read_once(path: str) -> bool:
    """Whether `stored_bytes` has to copy the file: a pipe, or a download from a web server."""
    if remote.is_url(path):
        return remote.is_web_url(path)
    return path == STANDARD_INPUT or not os.path.isfile(path)  # noqa: PTH113 (Path may raise)


def stored_bytes(path: str, storage_options: StorageOptions, stack: ExitStack) -> Source:
    """A file as it is stored. Any copy that this needs lasts until `stack` closes."""
    if path == STANDARD_INPUT:
        if sys.stdin is None or sys.stdin.isatty():
            raise InputError("nothing is piped to standard input; pipe a graph in or name a file")
        stream = getattr(sys.stdin, "buffer", None) or io.BytesIO(sys.stdin.read().encode())
        return _copied("standard input", stream, stack)
    if remote.is_url(path):
        return _remote_bytes(path, storage_options, stack)
    file = Path(path)
    try:
        with file.open("rb") as stream:
            if not file.is_file():
                if file.is_char_device() and stream.read(1):
                    raise InputError(f"{path}: this is a device; name a file or a pipe")
                return _copied(path, stream, stack)
            return Source(path, lambda: file.open("rb"), file.stat().st_size, path=path)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}; check the path") from error


def seekable(source: Source, stack: ExitStack) -> Source:
    """The same bytes with random access, for as long as `stack` is open."""
    if source.seekable:
        return source
    with source.open() as stream:
        return _copied(source.name, stream, stack, source.packed_size)


@contextmanager
def refusing_damage(name: str, *more: type[Exception]) -> Iterator[None]:
    """Report the errors that unpacking raises, and those in `more`, as a damaged file."""
    damage: tuple[type[Exception], ...] = (*_DAMAGE, *more)
    try:
        yield
    except (InputError, MemoryError):
        raise
    except damage as error:
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise InputError(
            f"{name}: the file is truncated or damaged ({cause}); download or save it again"
        ) from error


def _remote_bytes(url: str, storage_options: StorageOptions, stack: ExitStack) -> Source:
    def opened() -> Stream:
        return cast(Stream, remote.RemoteStream(url, storage_options))

    name = remote.without_credentials(url)
    with opened() as stream:
        if not stream.seekable():
            return _copied(name, stream, stack)
        return Source(name, opened, stream.seek(0, os.SEEK_END), path=url)


def _copied(name: str, stream: Stream, stack: ExitStack, packed_size: int | None = None) -> Source:
    copy = stack.enter_context(tempfile.SpooledTemporaryFile(_SPOOL_IN_MEMORY))  # noqa: SIM115
    try:
        shutil.copyfileobj(stream, copy, 2**20)
    except OSError as error:
        raise InputError(
            f"{name}: it could not be copied to {tempfile.gettempdir()} ({error.strerror}); "
            "make room there, or point TMPDIR to another folder"
        ) from error

    @contextmanager
    def rewound() -> Iterator[Stream]:
        copy.seek(0)
        yield cast(Stream, _Borrowed(copy))

    return Source(name, rewound, copy.tell() if packed_size is None else packed_size)


class _Borrowed:
    """A stream that a library may use but not close."""

    def __init__(self, stream: Stream) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> object:
        return getattr(self._stream, name)

    def close(self) -> None:
        pass
