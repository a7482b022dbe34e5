"""One stream of a compound file, the container of an xls workbook."""

import struct

_LAST_SECTOR = 0xFFFFFFFA
_SMALL_STREAM, _SMALL_SECTOR, _ENTRY = 4096, 64, 128


def stream(data: bytes, name: str) -> bytes:
    """A damaged file, or one without that stream, raises ValueError, LookupError or struct.error."""
    shift, directory_start, small_table_start, index_start = struct.unpack_from("<H16xI8xI4xI", data, 30)
    if shift not in (9, 12):
        raise ValueError("sector size")
    size = 1 << shift
    body = data[size:]
    most = len(body) // size + 1

    def sector(number: int) -> bytes:
        return body[number * size : (number + 1) * size]

    index = _numbers(data[76:512])
    while index_start < _LAST_SECTOR and len(index) < most:
        *more, index_start = _numbers(sector(index_start))
        index += more
    table = _numbers(b"".join(sector(number) for number in index[:most] if number < _LAST_SECTOR))
    directory = _chain(body, size, table, directory_start)
    entries = [directory[place : place + _ENTRY] for place in range(0, len(directory), _ENTRY)]
    wanted = f"{name}\0".encode("utf-16-le")
    entry = next((entry for entry in entries if entry.startswith(wanted)), b"")
    start, length = struct.unpack_from("<II", entry, 116)
    if length >= _SMALL_STREAM:
        return _chain(body, size, table, start)[:length]
    small = _chain(body, size, table, struct.unpack_from("<I", entries[0], 116)[0])
    return _chain(small, _SMALL_SECTOR, _numbers(_chain(body, size, table, small_table_start)), start)[:length]


def _numbers(data: bytes) -> list[int]:
    return list(struct.unpack_from(f"<{len(data) // 4}I", data))


def _chain(body: bytes, size: int, table: list[int], number: int) -> bytes:
    parts: list[bytes] = []
    while number < _LAST_SECTOR:
        if len(parts) * size > len(body):
            raise ValueError("the sectors run in a circle")
        parts.append(body[number * size : (number + 1) * size])
        number = table[number]
    return b"".join(parts)
