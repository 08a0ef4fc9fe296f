"""A log that holds each message that Lutra defines, for the checks that must not wait for a scenario to send it."""

import itertools
import struct
import xml.etree.ElementTree as ElementTree
from pathlib import Path
from xml.etree.ElementTree import Element

from imc_packets import Packet, encode, text

NUMBERS = {"int8_t": "b", "uint8_t": "B", "int16_t": "h", "uint16_t": "H", "int32_t": "i", "uint32_t": "I",
           "int64_t": "q", "fp32_t": "f", "fp64_t": "d"}
NO_MESSAGE = 0xFFFF
DEEPEST = 3


def definitions(root: Path) -> list[Element]:
    paths = [*root.glob("imc/*.xml"), *root.glob("user/imc/*.xml")]
    return [ElementTree.parse(path).getroot() for path in sorted(paths)]


class Samples:
    """Fills each field with a value that differs from its neighbours', and each list with two items."""

    def __init__(self, root: Path) -> None:
        files = definitions(root)
        self.messages = {message.attrib["abbrev"]: message for file in files for message in file.findall("message")}
        self.shared = {each.attrib["abbrev"]: each for file in files for each in file.findall("*/def")}
        self.counts = itertools.cycle(range(1, 100))

    def payload(self, message: Element, depth: int = 0) -> bytes:
        return b"".join(self.value(field, depth) for field in message.findall("field"))

    def nested(self, field: Element, depth: int) -> bytes:
        # Where any message may stand, take one that Neptus does not know, and that holds a list of such.
        message = self.messages.get(field.get("message-type", ""), self.messages["FailsafeState"])
        return struct.pack("<H", int(message.attrib["id"])) + self.payload(message, depth + 1)

    def value(self, field: Element, depth: int) -> bytes:
        kind, count = field.attrib["type"], next(self.counts)
        if kind == "message":
            return self.nested(field, depth) if depth < DEEPEST else struct.pack("<H", NO_MESSAGE)
        if kind == "message-list":
            items = [self.nested(field, depth) for _ in range(2 if depth < DEEPEST else 0)]
            return struct.pack("<H", len(items)) + b"".join(items)
        if kind not in NUMBERS:
            return text(f"røye={count}")
        named = self.shared.get(field.get("enum-def") or field.get("bitfield-def", ""), field).findall("value")
        return struct.pack("<" + NUMBERS[kind], int(named[-1].attrib["id"], 0) if named else count)


def every_message(root: Path) -> bytes:
    """The packets of a log of ntnu-otter-01, in which each message comes from another system."""
    samples, heartbeat = Samples(root), Packet(150, 0x2810, 0xFFFF, b"")
    packets = [Packet(int(message.attrib["id"]), 0x2811, 0xFFFF, samples.payload(message))
               for message in samples.messages.values()]
    return b"".join(encode(packet, 1.78e9) for packet in [heartbeat, *packets])
