"""Measures the link between two real processes through the kernel's throttle, and prints the figures as JSON.

Plain IMC goes in aboard and comes out ashore, so payload and delay are seen from outside the program.
"""

import json
import random
import socket
import statistics
import struct
import subprocess
import sys
import threading
import time
from dataclasses import dataclass, field
from typing import Callable

import link_lab

RATES_BPS = (10_000_000, 1_000_000, 500_000, 50_000, 10_000)
URGENT_RATE_BPS = 50_000
SETTLE_S = 10
BULK, URGENT, HEARTBEAT = 274, 550, 150
SOURCE_ID, SINK_ID, BOAT_ID = 0x4A00, 0x4B00, 0x2810
PLAIN_PORT = 7777


def crc16(data: bytes, crc: int = 0) -> int:
    for byte in data:
        crc = crc >> 8 ^ CRC_TABLE[(crc ^ byte) & 0xFF]
    return crc


def crc_entry(value: int) -> int:
    for _ in range(8):
        value = value >> 1 ^ (0xA001 if value & 1 else 0)
    return value


CRC_TABLE = [crc_entry(value) for value in range(256)]


def packet(kind: int, source: int, destination: int, payload: bytes = b"") -> bytes:
    """Its time stamp is the monotonic clock, which both namespaces share."""
    body = struct.pack("<HHHdHBHB", 0xFE54, kind, len(payload), time.monotonic(), source, 255, destination, 255)
    return body + payload + struct.pack("<H", crc16(body + payload))


def feed(rate_bps: int, send: Callable[[bytes], object]) -> None:
    """Offers half as much again as the link takes, in noise that cannot be packed, and at one rate urgent messages."""
    size = min(max(rate_bps // 80, 1000), 30000)
    head = packet(BULK, SOURCE_ID, SINK_ID, struct.pack("<H", size) + random.randbytes(size))[:-6]
    head_crc = crc16(head)
    next_bulk = next_urgent = time.monotonic()
    while True:
        if time.monotonic() >= next_bulk:
            next_bulk += size * 8 / rate_bps / 1.5
            tail = random.randbytes(4)
            send(head + tail + struct.pack("<H", crc16(tail, head_crc)))
        if rate_bps == URGENT_RATE_BPS and time.monotonic() >= next_urgent:
            next_urgent += random.uniform(0.5, 1.5)
            send(packet(URGENT, SOURCE_ID, SINK_ID))
        time.sleep(0.002)


def be_source(carrier: str, rate_bps: int) -> None:
    if carrier == "link":
        into_boat = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        feed(rate_bps, lambda data: into_boat.sendto(data, ("127.0.0.1", 6002)))
    stream = socket.create_connection((link_lab.SHORE_ADDRESS, PLAIN_PORT))
    stream.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    unsent = bytearray()

    def send(data: bytes) -> None:
        # Bulk that the kernel has no room for is dropped, so that only the kernel's own buffers make the delay.
        if not unsent or len(data) < 100:
            unsent.extend(data)
        try:
            del unsent[:stream.send(unsent, socket.MSG_DONTWAIT)]
        except BlockingIOError:
            pass

    feed(rate_bps, send)


@dataclass
class Sink:
    bulk: list[tuple[float, int]] = field(default_factory=list)
    urgent: list[tuple[float, float]] = field(default_factory=list)

    def hear(self, data: bytes) -> None:
        _, kind, size, sent_at = struct.unpack_from("<HHHd", data)
        if kind == BULK:
            self.bulk.append((time.monotonic(), size))
        if kind == URGENT:
            self.urgent.append((time.monotonic(), time.monotonic() - sent_at))

    def payload_bps(self, since: float) -> float:
        arrivals = [arrival for arrival in self.bulk if arrival[0] >= since]
        return 8 * sum(size for _, size in arrivals[1:]) / (arrivals[-1][0] - arrivals[0][0])

    def urgent_ms(self, since: float) -> float:
        return 1000 * statistics.median(delay for at, delay in self.urgent if at >= since)


def start_source(lab: link_lab.Lab, carrier: str, rate_bps: int) -> None:
    lab.spawn([*lab.aboard, sys.executable, __file__, "--source", carrier, str(rate_bps)])


def over_link(lutra: str, rate_bps: int) -> dict[str, float]:
    sink, is_over = Sink(), threading.Event()

    def listen() -> None:
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as console:
            console.settimeout(0.5)
            next_greeting = 0.0
            while not is_over.is_set():
                # So the boat learns which way this console lies.
                if time.monotonic() >= next_greeting:
                    next_greeting = time.monotonic() + (10 if sink.bulk else 0.2)
                    console.sendto(packet(HEARTBEAT, SINK_ID, BOAT_ID), ("127.0.0.1", 6002))
                try:
                    sink.hear(console.recv(65536))
                except (TimeoutError, ConnectionRefusedError):
                    pass

    def counts() -> tuple[float, dict[str, int], int]:
        status = subprocess.check_output([*lab.aboard, lutra, "link", "status", "--json"])
        return time.monotonic(), lab.throttle(), json.loads(status)["peers"][0]["fields"]["repeated"]

    with link_lab.lab(lutra, link_lab.Radio(f"{rate_bps}bit")) as lab:
        lab.start(["[Transports.Link] Relay = true", "[Link Rules] DevDataBinary = priority 20, queue 8, reliable off"],
                  [f"[Link Peer {link_lab.BOAT}] Role = operator"], is_quiet=True)
        listener = threading.Thread(target=listen)
        listener.start()
        try:
            start_source(lab, "link", rate_bps)
            time.sleep(SETTLE_S)
            began, before, repeated_before = counts()
            time.sleep(40 if rate_bps <= URGENT_RATE_BPS else 10)
            ended, after, repeated = counts()
        finally:
            is_over.set()
            listener.join()
    passed, dropped = after["packets"] - before["packets"], after["drops"] - before["drops"]
    repeats = repeated - repeated_before
    figures = {"use": 8 * (after["bytes"] - before["bytes"] - repeats) / (ended - began) / rate_bps,
               "payload": sink.payload_bps(began) / rate_bps, "dropped": dropped / (passed + dropped)}
    return figures | ({"urgent_ms": sink.urgent_ms(began)} if sink.urgent else {})


def urgent_ms_over_tcp(lutra: str) -> float:
    sink = Sink()
    with link_lab.lab(lutra, link_lab.Radio(f"{URGENT_RATE_BPS}bit")) as lab, \
            socket.create_server(("", PLAIN_PORT)) as server:
        start_source(lab, "tcp", URGENT_RATE_BPS)
        began = time.monotonic() + SETTLE_S
        with server.accept()[0] as connection, connection.makefile("rb") as stream:
            while time.monotonic() < began + 40:
                header = stream.read(20)
                stream.read(struct.unpack_from("<H", header, 4)[0] + 2)
                sink.hear(header)
    return sink.urgent_ms(began)


def main() -> None:
    if sys.argv[1] == "--source":
        return be_source(sys.argv[2], int(sys.argv[3]))
    link_lab.enter_own_network()
    runs = {rate: over_link(sys.argv[1], rate) for rate in RATES_BPS}
    figures = {f"link_{name}_{rate // 1000}k": value for rate, run in runs.items() for name, value in run.items()}
    figures["urgent_tcp_ms"] = urgent_ms_over_tcp(sys.argv[1])
    print(json.dumps(figures | {"link_use_min": min(run["use"] for run in runs.values()),
                                "link_payload_min": min(run["payload"] for run in runs.values()),
                                "link_dropped_max": max(run["dropped"] for run in runs.values()),
                                "urgent_ratio": figures["urgent_tcp_ms"] / runs[URGENT_RATE_BPS]["urgent_ms"]}))


if __name__ == "__main__":
    main()
