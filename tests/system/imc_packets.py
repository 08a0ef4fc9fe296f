"""IMC packets by hand, for tests and benchmarks that play the other end."""

import struct
import time
from typing import NamedTuple

HEADER = struct.Struct("<HHHdHBHB")


class Packet(NamedTuple):
    type: int
    source: int
    destination: int
    payload: bytes


def text(value: str) -> bytes:
    return struct.pack("<H", len(value.encode())) + value.encode()


def encode(packet: Packet, time_s: float | None = None) -> bytes:
    data = HEADER.pack(0xFE54, packet.type, len(packet.payload), time_s or time.time(), packet.source, 255,
                       packet.destination, 255) + packet.payload
    crc = 0
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0xA001 if crc & 1 else 0)
    return data + struct.pack("<H", crc)


def decode(data: bytes) -> Packet:
    _, kind, size, _, source, _, destination, _ = HEADER.unpack_from(data)
    return Packet(kind, source, destination, data[HEADER.size:HEADER.size + size])


def announce(source: int, name: str, services: str) -> Packet:
    """A console's."""
    return Packet(151, source, 0, text(name) + struct.pack("<BHddf", 0, 0xFFFF, 0, 0, 0) + text(services))
