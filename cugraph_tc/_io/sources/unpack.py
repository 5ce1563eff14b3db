"""From a path to the bytes of the graph, through compression and archives."""

from __future__ import annotations

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import PurePosixPath
from typing import cast

import pyarrow as pa

from cugraph_tc._errors import InputError
from cugraph_tc._io.notes import note
from cugraph_tc._io.options import ReadOptions
from cugraph_tc._io.sources.paths import display_name, is_companion
from cugraph_tc._io.sources.source import (
    Source,
    Stream,
    refusing_damage,
    seekable,
    stored_bytes,
    without_codec_suffix,
)

_MAX_LAYERS = 4
_SUSPECT_RATIO = 50
_READ_AHEAD = 2**17
_CODECS: dict[bytes, Callable[..., object]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
    rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18": lambda raw: pa.CompressedInputStream(raw, "zstd"),
}
_GRAPH_NAME = re.compile(r"out\..*|.*\.(mtx|edges|edgelist|graph|metis|e|el|wel)")


def open_source(path: str, options: ReadOptions, stack: ExitStack) -> Source:
    """The graph in a file, with every layer of packing taken off. It closes with `stack`."""
    source = stored_bytes(path, options.storage_options, stack)
    for _ in range(_MAX_LAYERS + 1):
        inner = _unwrap(source, options, stack)
        if inner is None:
            return source
        source = inner
    raise InputError(
        f"{display_name(path)}: packed more than {_MAX_LAYERS} times over; unpack it first"
    )


class _Unpacking(io.RawIOBase):
    """An unpacked stream that refuses damage, and stops as soon as it outgrows the limit."""

    def __init__(
        self, stream: Stream, name: str, packed: Callable[[], int], options: ReadOptions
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


def _decompressed(source: Source, codec: Callable[..., object], options: ReadOptions) -> Source:
    @contextmanager
    def opened() -> Iterator[Stream]:
        with source.open() as raw, cast(Stream, codec(raw)) as stream:

            def consumed() -> int:
                # The limit follows the bytes read so far, so a bomb shows in its first megabyte.
                return min(raw.tell(), source.packed_size)

            yield cast(Stream, _Unpacking(stream, source.name, consumed, options))

    # A stream that expands far more than real data does is measured first, which takes no memory.
    with opened() as stream:
        packed = cast(_Unpacking, stream).packed
        while stream.read(2**20) and stream.tell() > _SUSPECT_RATIO * (packed() - _READ_AHEAD):
            pass
    return Source(source.name, opened, source.packed_size, seekable=False)


def _zip_member(source: Source, options: ReadOptions, stack: ExitStack) -> Source | None:
    raw = stack.enter_context(seekable(source, stack).open())
    with refusing_damage(source.name, NotImplementedError, ValueError):
        archive = stack.enter_context(zipfile.ZipFile(raw))
    if "xl/workbook.xml" in archive.namelist():  # An .xlsx workbook is a zip file too.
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
    archive: Source, member: str, extract: Callable[[], Stream | None], options: ReadOptions
) -> Source:
    name = f"{archive.name}/{member if member.isprintable() else ascii(member)}"

    @contextmanager
    def opened() -> Iterator[Stream]:
        try:
            with refusing_damage(name, UnicodeError):
                stream = cast(Stream, extract())
        except NotImplementedError as error:
            raise InputError(f"{name}: {error}; unpack the archive first") from error
        with stream:
            yield cast(Stream, _Unpacking(stream, name, lambda: archive.packed_size, options))

    return Source(name, opened, archive.packed_size, seekable=False)


def _choose_member(archive: str, members: list[str], options: ReadOptions) -> str:
    def base(member: str) -> str:
        return without_codec_suffix(PurePosixPath(member).name.lower())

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
