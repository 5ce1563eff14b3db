"""From a path to the bytes of the graph, through compression and archives."""

from __future__ import annotations

import bz2
import gzip
import io
import lzma
import re
import shutil
import sys
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import Any

import pyarrow as pa

from cugraph_tc._errors import InputError
from cugraph_tc._io.options import ReadOptions, note
from cugraph_tc._io.sources.paths import STANDARD_INPUT, is_companion

_MAX_LAYERS = 4
_SUSPECT_RATIO = 50
_READ_AHEAD = 2**17
_SPOOL_IN_MEMORY = 64 * 2**20
_DAMAGE = (EOFError, OSError, zlib.error, lzma.LZMAError, tarfile.TarError, zipfile.BadZipFile)
_CODECS: dict[bytes, Callable[[Any], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
    rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18": lambda raw: pa.CompressedInputStream(raw, "zstd"),
}
_CODEC_SUFFIX = re.compile(r"(\.(gz|gzip|bz2|xz|zst|zstd))+$")
_GRAPH_NAME = re.compile(r"out\..*|.*\.(mtx|edges|edgelist|graph|metis|e|el|wel)")


@dataclass(frozen=True)
class Source:
    """Bytes that can be read from the start any number of times."""

    name: str
    open: Callable[[], AbstractContextManager[Any]]
    packed_size: int
    """The size of the outermost file."""
    seekable: bool = True
    path: str | None = None
    """Set if the bytes are a file on disk as it stands."""

    @cached_property
    def head(self) -> bytes:
        with self.open() as stream:
            return stream.read(512)

    @property
    def suffix(self) -> str:
        return PurePosixPath(_CODEC_SUFFIX.sub("", self.name.lower())).suffix


@contextmanager
def open_source(path: str, options: ReadOptions) -> Iterator[Source]:
    """The graph in a file, with every layer of packing taken off."""
    with ExitStack() as stack:
        source = _outermost(path, stack)
        for _ in range(_MAX_LAYERS + 1):
            inner = _unwrap(source, options, stack)
            if inner is None:
                break
            source = inner
        else:
            raise InputError(f"{path}: packed more than {_MAX_LAYERS} times over; unpack it first")
        yield source


def seekable(source: Source, stack: ExitStack) -> Source:
    """The same bytes with random access, for as long as `stack` is open."""
    if source.seekable:
        return source
    with source.open() as stream:
        return _spool(source.name, stream, stack, source.packed_size)


@contextmanager
def refusing_damage(name: str, *more: type[Exception]) -> Iterator[None]:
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


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return "xl/workbook.xml" in archive.namelist()


def _outermost(path: str, stack: ExitStack) -> Source:
    if path == STANDARD_INPUT:
        if sys.stdin is None or sys.stdin.isatty():
            raise InputError("nothing is piped to standard input; pipe a graph in or name a file")
        stream = getattr(sys.stdin, "buffer", None) or io.BytesIO(sys.stdin.read().encode())
        return _spool("standard input", stream, stack)
    file = Path(path)
    try:
        with file.open("rb") as stream:
            if not file.is_file():
                if file.is_char_device() and stream.read(1):
                    raise InputError(f"{path}: this is a device; name a file or a pipe")
                return _spool(path, stream, stack)
            return Source(path, lambda: file.open("rb"), file.stat().st_size, path=path)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}; check the path") from error


def _spool(name: str, stream: Any, stack: ExitStack, packed_size: int | None = None) -> Source:
    spool = stack.enter_context(tempfile.SpooledTemporaryFile(_SPOOL_IN_MEMORY))  # noqa: SIM115
    shutil.copyfileobj(stream, spool, 2**20)

    @contextmanager
    def rewound() -> Iterator[Any]:
        spool.seek(0)
        yield _Borrowed(spool)

    return Source(name, rewound, spool.tell() if packed_size is None else packed_size)


class _Borrowed:
    """A stream that a library may use but not close."""

    def __init__(self, stream: Any) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def close(self) -> None:
        pass


class _Unpacking(io.RawIOBase):
    """An unpacked stream that refuses damage, and stops as soon as it outgrows the limit."""

    def __init__(
        self, stream: Any, name: str, packed: Callable[[], int], options: ReadOptions
    ) -> None:
        self._stream, self._name, self.packed, self._options = stream, name, packed, options
        self._position = 0

    def readable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._position

    def read(self, size: int = -1) -> bytes:
        if size < 0:
            return self.readall()
        with refusing_damage(self._name):
            data = self._stream.read(size)
        self._position += len(data)
        self._options.check_unpacked(self._position, self.packed(), self._name)
        return data


def _unwrap(source: Source, options: ReadOptions, stack: ExitStack) -> Source | None:
    head = source.head
    for magic, codec in _CODECS.items():
        if re.match(magic, head):
            return _decompressed(source, codec, options)
    if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _zip_member(source, options, stack)
    if head[257:263] in (b"ustar\0", b"ustar ") and b"\0" in head[:257]:
        return _tar_member(source, options, stack)
    return None


def _decompressed(source: Source, codec: Callable[[Any], Any], options: ReadOptions) -> Source:
    @contextmanager
    def opened() -> Iterator[Any]:
        with source.open() as raw, codec(raw) as stream:
            # Against the bytes consumed so far, so that a bomb shows in its first megabyte.
            yield _Unpacking(
                stream, source.name, lambda: min(raw.tell(), source.packed_size), options
            )

    # What packs far better than real data is measured first, which takes no memory.
    with opened() as stream:
        while stream.read(2**20) and stream.tell() > _SUSPECT_RATIO * (
            stream.packed() - _READ_AHEAD
        ):
            pass
    return Source(source.name, opened, source.packed_size, seekable=False)


def _zip_member(source: Source, options: ReadOptions, stack: ExitStack) -> Source | None:
    raw = stack.enter_context(seekable(source, stack).open())
    with refusing_damage(source.name, NotImplementedError, ValueError):
        archive = stack.enter_context(zipfile.ZipFile(raw))
    if is_workbook(archive):
        return None
    if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
        raise InputError(
            f"{source.name}: of office documents only .xlsx is read; save it as .xlsx or CSV"
        )
    entries = {entry.filename: entry for entry in archive.infolist() if not entry.is_dir()}
    entry = entries[_choose_member(source.name, list(entries), options)]
    if entry.flag_bits & 1:
        raise InputError(f"{source.name}: the archive needs a password; unpack it first")
    options.check_unpacked(entry.file_size, source.packed_size, source.name)
    return _member(source, entry.filename, lambda: archive.open(entry), options)


def _tar_member(source: Source, options: ReadOptions, stack: ExitStack) -> Source:
    raw = stack.enter_context(seekable(source, stack).open())
    with refusing_damage(source.name, ValueError):
        archive = stack.enter_context(tarfile.open(fileobj=raw, mode="r:"))  # noqa: SIM115
        entries = {entry.name: entry for entry in archive if entry.isfile()}
        raw.seek(archive.offset)
        if raw.read(tarfile.BLOCKSIZE) != bytes(tarfile.BLOCKSIZE):
            raise EOFError("the archive has no end marker")
    entry = entries[_choose_member(source.name, list(entries), options)]
    options.check_unpacked(entry.size, source.packed_size, source.name)
    return _member(source, entry.name, lambda: archive.extractfile(entry), options)


def _member(
    archive: Source, member: str, extract: Callable[[], Any], options: ReadOptions
) -> Source:
    name = f"{archive.name}/{member if member.isprintable() else ascii(member)}"

    @contextmanager
    def opened() -> Iterator[Any]:
        try:
            with refusing_damage(name, UnicodeError):
                stream = extract()
        except NotImplementedError as error:
            raise InputError(f"{name}: {error}; unpack the archive first") from error
        with stream:
            yield _Unpacking(stream, name, lambda: archive.packed_size, options)

    return Source(name, opened, archive.packed_size, seekable=False)


def _choose_member(archive: str, members: list[str], options: ReadOptions) -> str:
    def base(member: str) -> str:
        return _CODEC_SUFFIX.sub("", PurePosixPath(member).name.lower())

    if options.member is None:
        files = [member for member in members if not is_companion(member)]
        graphs = [file for file in files if _GRAPH_NAME.fullmatch(base(file))]
        # SuiteSparse puts name/name.mtx beside name/name_coord.mtx.
        main = [
            file
            for file in graphs
            if base(file) == f"{PurePosixPath(file).parent.name}.mtx".lower()
        ]
        edge_lists = [file for file in files if "edge" in base(file)]
        chosen = main or graphs or edge_lists or files
        if len(chosen) == 1 and len(files) > 1:
            note(f"{archive}: read {chosen[0]!r} of {len(files)} files; member= picks another")
    else:
        chosen = [member for member in members if member == options.member] or [
            member for member in members if PurePosixPath(member).name == options.member
        ]
    if len(chosen) != 1:
        listed = ", ".join(map(repr, members[:10])) + (", ..." if len(members) > 10 else "")
        raise InputError(
            f"{archive}: cannot tell which file is the graph; set member= to one of "
            f"[{listed}], or unpack parts into a folder"
        )
    return chosen[0]
