"""Text of any encoding, as blocks of whole lines in UTF-8."""

import codecs
import itertools
import re
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cugraph_tc._errors import InputError
from cugraph_tc._io.options import ReadOptions
from cugraph_tc._io.sources.source import Source, Stream

BLOCK_BYTES = 2**22
SCAN_BYTES = 2**18
"""A block is scanned in pieces this small, so that NumPy's masks stay in the cache."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# This maps what `surrogateescape` makes of a byte that is not UTF-8 to its Windows-1252 letter.
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}


class LineBlock(NamedTuple):
    """Whole lines, the last one ended too. Line ends are LF, CRLF or CR, as in the file."""

    data: bytes
    first_line: int
    line_count: int
    recoded: bool = False
    """Whether some bytes were not UTF-8, and were taken for Windows-1252."""


def detect_encoding(head: bytes, options: ReadOptions) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if options.encoding not in (None, "utf-16", "utf-8-sig"):
        return str(options.encoding)
    # Without a mark, UTF-16 shows by the zero byte beside each digit and separator.
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 10 and min(even, odd) <= max(even, odd) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-16-le" if options.encoding == "utf-16" else "utf-8"


def can_cut_at_line_ends(source: Source, options: ReadOptions) -> bool:
    """Whether `lines_starting_in` works: any range can be read, and the byte 10 ends a line."""
    is_wide = detect_encoding(source.head, options).startswith(("utf-16", "utf-32"))
    ends_with_cr = b"\r" in source.head[:-1] and b"\n" not in source.head
    return source.seekable and not is_wide and not ends_with_cr


def lines_starting_in(stream: Stream, span: range) -> bytes:
    """The whole lines whose first byte is in a range of a file."""
    stream.seek(max(span.start - 1, 0))
    if span.start:
        stream.readline()
    data = stream.read(max(span.stop - stream.tell(), 0))
    return data + stream.readline() if data and not data.endswith(b"\n") else data


def split_lines(data: bytes) -> Iterator[bytes]:
    """A block's lines with their ends, one by one, as callers want only the first few."""
    return (found[0] for found in re.finditer(rb"[^\r\n]*+(?:\r\n?|\n)", data))


def count_lines(data: bytes) -> int:
    codes = np.frombuffer(data, np.uint8)
    if b"\r" not in data:
        pieces = (codes[at : at + SCAN_BYTES] for at in range(0, len(codes), SCAN_BYTES))
        return sum(int(np.count_nonzero(piece == 10)) for piece in pieces)
    ends, feeds = codes == 13, codes == 10
    ends[:-1] &= ~feeds[1:]
    return int(np.count_nonzero(ends | feeds))


def read_blocks(
    source: Source, options: ReadOptions, from_line: int = 1, most_bytes: int | None = None
) -> Generator[LineBlock, None, None]:
    """The file from a line on. `most_bytes` asks for smaller blocks than usual."""
    line = 1
    pending: list[bytes] = []
    pending_size = 0
    for chunk in _utf8_chunks(source, options, min(most_bytes or BLOCK_BYTES, BLOCK_BYTES)):
        if b"\0" in chunk:
            line += count_lines(chunk[: chunk.index(b"\0")])
            raise InputError(
                f"{source.name}, line {line}: binary data, not text; if the file is damaged, "
                "fetch it again, else export the edges as CSV or Parquet"
            )
        end = max(chunk.rfind(b"\n"), chunk.rfind(b"\r")) + 1
        if pending_size + len(chunk) > options.max_line_bytes:
            _check_lengths(chunk, pending_size, line, source, options)
        if end:
            data = b"".join([*pending, memoryview(chunk)[:end]])
            pending, pending_size = [], 0
            count = count_lines(data)
            if line + count > from_line:
                skipped = max(from_line - line, 0)
                if skipped:
                    data = data[sum(map(len, itertools.islice(split_lines(data), skipped))) :]
                yield _decoded(LineBlock(data, line + skipped, count - skipped), source, options)
            line += count
        pending.append(chunk[end:])
        pending_size += len(chunk) - end


def _check_lengths(
    chunk: bytes, carried: int, line: int, source: Source, options: ReadOptions
) -> None:
    for offset, text in enumerate(chunk.splitlines()):
        if len(text) + (0 if offset else carried) > options.max_line_bytes:
            raise InputError(
                f"{source.name}, line {line + offset}: longer than the limit of "
                f"{options.max_line_bytes:,} bytes; if that is right, raise max_line_bytes="
            )


def _utf8_chunks(source: Source, options: ReadOptions, size: int) -> Iterator[bytes]:
    """The text in chunks. No cut falls between CR and LF, and the last chunk ends a line."""
    encoding = detect_encoding(source.head, options)
    with source.open() as stream:
        chunks: Iterator[bytes] = iter(lambda: stream.read(size), b"")
        if encoding != "utf-8":
            chunks = _transcoded(chunks, encoding, source.name)
        held = b""
        for chunk in filter(None, chunks):
            if chunk == b"\x1a":
                chunk, held = held + chunk, b""
            if held.endswith(b"\r"):
                held, chunk = held[:-1], b"\r" + chunk
            if held:
                yield held
            held = chunk
        # DOS ends a file with Ctrl-Z.
        held = held.removesuffix(b"\x1a")
        yield held if not held or held.endswith((b"\n", b"\r")) else held + b"\n"


def _transcoded(chunks: Iterator[bytes], encoding: str, name: str) -> Iterator[bytes]:
    line = 1
    try:
        for text in codecs.iterdecode(chunks, encoding):
            line += text.count("\n")
            yield text.encode()
    except UnicodeError as error:
        if isinstance(error, UnicodeDecodeError):
            line += error.object[: error.start].count(b"\n")
        raise InputError(
            f"{name}, line {line}: not valid {encoding}; the file is binary or truncated, "
            "or needs another encoding="
        ) from error


def _decoded(block: LineBlock, source: Source, options: ReadOptions) -> LineBlock:
    if block.data.isascii():
        return block
    # Files that were joined end to end have a byte-order mark at each seam.
    data = block.data.removeprefix(codecs.BOM_UTF8).replace(b"\n" + codecs.BOM_UTF8, b"\n")
    try:
        data.decode()
    except UnicodeDecodeError as error:
        if options.encoding is not None:
            line = block.first_line + count_lines(data[: error.start])
            raise InputError(
                f"{source.name}, line {line}: not valid UTF-8; give another encoding="
            ) from error
        # Byte by byte, so that a name is read the same way wherever it stands.
        text = data.decode(errors="surrogateescape").translate(_WINDOWS_1252)
        return block._replace(data=text.encode(), recoded=True)
    return block._replace(data=data)


def block_matches(data: bytes, pattern: str) -> bool:
    """Run RE2 over a whole block: far faster than `re`, and without the GIL."""
    offsets = pa.py_buffer(np.array([0, len(data)], np.int32))
    whole = pa.StringArray.from_buffers(1, offsets, pa.py_buffer(data))
    return pc.match_substring_regex(whole, pattern)[0].as_py()


def literal(text: str) -> str:
    """An RE2 pattern for exactly this text."""
    return "".join(rf"\x{{{ord(letter):x}}}" for letter in text)


def line_array(data: bytes) -> pa.Array:
    """A block's lines, each with its line end, as Arrow strings."""
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    ends = np.flatnonzero(np.frombuffer(data, np.uint8) == 10) + 1
    offsets = np.concatenate([[0], ends]).astype(np.int32)
    return pa.StringArray.from_buffers(len(ends), pa.py_buffer(offsets), pa.py_buffer(data))
