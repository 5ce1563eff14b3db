"""How much memory a result may take."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from cugraph_tc._frames.location import array_library


def in_units(size: int) -> str:
    return f"{size / 2**30:,.1f} GiB" if size >= 2**30 else f"{size / 2**20:,.1f} MiB"


def memory_limit(device: bool) -> int:
    """The bytes beyond which an allocation is not attempted."""
    if device:
        # What the driver calls used may be free in a pool, and a GPU refuses an allocation at
        # once. The host does not: it grants the memory, and later kills the process.
        return array_library(True).cuda.runtime.memGetInfo()[1]
    limits = [2**63]
    with suppress(AttributeError, OSError, ValueError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    with suppress(OSError, KeyError):
        limits.append(_figures(Path("/proc/meminfo"))["MemAvailable:"] * 1024)
    return min(*limits, *_container_room(Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")), 2**63)


def _container_room(root: Path, membership: Path) -> Iterator[int]:
    """What is left under each cgroup limit on this process. Cached files give way."""
    folders = {root, root / "memory"}
    with suppress(OSError, ValueError):
        for line in membership.read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            if controllers in ("", "memory"):
                own = Path(group.lstrip("/"))
                folders |= {root / controllers / part for part in (own, *own.parents)}
    for folder in folders:
        for limit, used in (("memory.max", "anon"), ("memory.limit_in_bytes", "total_rss")):
            with suppress(OSError, ValueError, KeyError):  # No such limit, or it reads "max".
                yield int((folder / limit).read_text()) - _figures(folder / "memory.stat")[used]


def _figures(path: Path) -> dict[str, int]:
    return {name: int(value) for name, value, *_ in map(str.split, path.read_text().splitlines())}
