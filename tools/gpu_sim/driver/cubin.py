"""Reads the sizes of a kernel's parameters from its machine code, as the driver does."""

import ctypes
import struct

# The format of a record that has a length, and the kinds that describe a parameter.
_SIZED_RECORD = 4
_PARAMETER, _PARAMETER_V2 = 0x17, 0x45


def parameter_sizes(address: int, entry_name: str) -> list[int] | None:
    """The bytes of each parameter, for the ELF image at `address`. None if it lacks the kernel."""
    info = _sections(address).get(f".nv.info.{entry_name}")
    if info is None:
        return None
    sizes, position = {}, 0
    while position < len(info):
        form, kind, length = struct.unpack_from("<BBH", info, position)
        position += 4
        if form != _SIZED_RECORD:
            continue
        if kind in (_PARAMETER, _PARAMETER_V2):
            _, number, _, bits = struct.unpack_from("<IHHI", info, position)
            sizes[number] = bits >> 18 if kind == _PARAMETER else bits & 0xFFFF
        position += length
    return [sizes[number] for number in range(len(sizes))]


def _sections(address: int) -> dict[str, bytes]:
    """The contents of the `.nv.info` sections, by name."""

    def read(offset, size):
        return ctypes.string_at(address + offset, size)

    table, header_size, count, names_index = struct.unpack("<40xQ10x3H", read(0, 64))
    headers = [struct.unpack("<I20xQQ", read(table + i * header_size, 40)) for i in range(count)]
    names = read(*headers[names_index][1:])
    places = {names[start:].partition(b"\0")[0].decode(): place for start, *place in headers}
    return {name: read(*place) for name, place in places.items() if name.startswith(".nv.info")}
