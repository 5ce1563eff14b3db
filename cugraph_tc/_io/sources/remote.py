"""URLs, which fsspec opens. No credential in a URL or in `storage_options` reaches a message."""

from __future__ import annotations

import io
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, BinaryIO, TypeAlias
from urllib.parse import parse_qsl, unquote

from cugraph_tc._errors import EngineError, InputError
from cugraph_tc._io.options import StorageOptions

if TYPE_CHECKING:
    from fsspec import AbstractFileSystem

PathName: TypeAlias = str | os.PathLike[str]

_URL = re.compile(r"[a-z][a-z0-9+]+(::[a-z][a-z0-9+]+)*://", re.IGNORECASE)
_USER = re.compile(r"(?<=://)([^/\s]*)@")
_QUERY = re.compile(r"(https?://[^?\s]*)\?([^\s'\"]*)", re.IGNORECASE)
_PUBLIC_OPTIONS = {"endpoint_url", "region_name", "host"}
_PACKAGES = {"s3": "s3fs", "s3a": "s3fs", "gs": "gcsfs", "gcs": "gcsfs", "az": "adlfs"}
_PACKAGES |= {"abfs": "adlfs", "abfss": "adlfs", "http": "aiohttp", "https": "aiohttp"}
_READ_AHEAD_BYTES = 2**18


def is_url(path: str) -> bool:
    return _URL.match(path) is not None


def protocol_of(url: str) -> str:
    return url.partition("://")[0].lower()


def is_web_url(path: str) -> bool:
    """Whether this names one file on a web server, which cannot be listed or written."""
    return is_url(path) and protocol_of(path) in ("http", "https")


def is_object_store(url: str) -> bool:
    """Whether an upload there shows only once it is complete, and there are no real folders."""
    return protocol_of(url) in ("s3", "s3a", "gs", "gcs", "az", "abfs", "abfss")


def as_path_or_url(path: PathName) -> str:
    """The path as text. A file:// URL becomes the local path that it stands for."""
    text = os.fsdecode(path)
    if not text.lower().startswith("file://"):
        return text
    local = re.sub(r"^localhost(?=/)", "", text[len("file://") :])
    return local if os.path.lexists(local) else unquote(local)


def without_credentials(text: str) -> str:
    """Text in which every URL has lost its user, its password and its signed query."""
    return _QUERY.sub(r"\1", _USER.sub("", text))


def open_filesystem(url: str, storage_options: StorageOptions) -> tuple[AbstractFileSystem, str]:
    """The file system of a URL, and the URL's path in it."""
    import fsspec

    if not isinstance(storage_options, Mapping | None):
        raise InputError("storage_options= is not valid; give a dict of the file system's options")
    name, protocol = without_credentials(url), protocol_of(url)
    try:
        fsspec.get_filesystem_class(protocol.rpartition("::")[2])
    except ImportError:
        package = _PACKAGES.get(protocol, "the package that fsspec names for it")
        raise EngineError(
            f"{name}: {protocol}:// needs another package; install {package}"
        ) from None
    except ValueError:
        raise InputError(f"{name}: fsspec does not know {protocol}://; check the URL") from None
    with storage_errors(url, storage_options):
        filesystem, path = fsspec.core.url_to_fs(url, **(storage_options or {}))
    # fsspec shares one instance for equal options, and another process may have written since.
    filesystem.invalidate_cache()
    return filesystem, path


def address(url: str, storage_options: StorageOptions) -> str:
    """A path that is equal for all URLs of one file, such as those with s3:// and with s3a://."""
    filesystem, path = open_filesystem(url, storage_options)
    return f"/{type(filesystem).__name__}/{path.strip('/')}"


@contextmanager
def storage_errors(url: str, storage_options: StorageOptions) -> Iterator[None]:
    """Turn a storage library's error, which may be of any class, into one line without secrets."""
    try:
        yield
    except (InputError, EngineError, MemoryError):
        raise
    except Exception as error:
        # The web file system reports every failure to connect as a missing file.
        cause = (error.__cause__ or error) if is_web_url(url) else error
        if isinstance(cause, FileNotFoundError):
            problem = "no such file or bucket; check the path"
        else:
            text = without_credentials(" ".join(str(cause).split()))
            for secret in sorted(_secrets(url, storage_options), key=len, reverse=True):
                text = text.replace(secret, "***")
            problem = (
                f"the storage failed ({type(cause).__name__}: {text[:200]}); check the path, the "
                "connection, and the credentials in storage_options="
            )
        # The original is dropped, since a traceback would print it in full.
        raise InputError(f"{without_credentials(url)}: {problem}") from None


def _secrets(url: str, storage_options: StorageOptions) -> set[str]:
    secrets = set(_texts_in(storage_options))
    if user := _USER.search(url):
        secrets.update(user[1].split(":"), unquote(user[1]).split(":"))
    if query := _QUERY.search(url):
        secrets.update(value for _, value in parse_qsl(query[2]))
    # Hiding a value as short as "1" would garble the message and protect nothing.
    return {secret for secret in secrets if len(secret) > 3}


def _texts_in(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield from (value, value.strip(), repr(value)[1:-1])
    elif isinstance(value, Mapping):
        yield from _texts_in([item for key, item in value.items() if key not in _PUBLIC_OPTIONS])
    elif isinstance(value, list | tuple):
        for item in value:
            yield from _texts_in(item)


class RemoteStream(io.RawIOBase):
    """A remote file whose errors pass through `storage_errors`, whichever library reads it."""

    def __init__(self, url: str, storage_options: StorageOptions) -> None:
        self._url, self._storage_options = url, storage_options
        filesystem, path = open_filesystem(url, storage_options)
        with storage_errors(url, storage_options):
            # A block size of 0 asks a web server for one plain download, with no ranges.
            block_size = 0 if is_web_url(url) else _READ_AHEAD_BYTES
            self._file: BinaryIO = filesystem.open(path, "rb", block_size=block_size)

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return not is_web_url(self._url)

    def tell(self) -> int:
        return self._file.tell()

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        return self._file.seek(offset, whence)

    def read(self, size: int = -1) -> bytes:
        with storage_errors(self._url, self._storage_options):
            return self._file.read(size)

    def readline(self, size: int | None = -1) -> bytes:
        # fsspec's files take no limit on a line.
        with storage_errors(self._url, self._storage_options):
            return self._file.readline()

    def close(self) -> None:
        if hasattr(self, "_file"):
            self._file.close()
        super().close()
