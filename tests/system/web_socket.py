"""As much of a WebSocket client as tests and benchmarks need, written apart from the server's library."""

import socket
import struct


class WebSocket:
    def __init__(self, port: int, path: str = "/", headers: dict[str, str] | None = None) -> None:
        self.socket = socket.create_connection(("127.0.0.1", port), timeout=60)
        self.buffer = b""
        fields = {"Host": f"127.0.0.1:{port}", "Upgrade": "websocket", "Connection": "Upgrade",
                  "Sec-WebSocket-Key": "bHV0cmEgbHV0cmEgdGVzdA==", "Sec-WebSocket-Version": "13", **(headers or {})}
        lines = "".join(f"{name}: {value}\r\n" for name, value in fields.items())
        self.socket.sendall(f"GET {path} HTTP/1.1\r\n{lines}\r\n".encode())
        while b"\r\n\r\n" not in self.buffer:
            self.fill()
        head, self.buffer = self.buffer.split(b"\r\n\r\n", 1)
        self.status = int(head.split()[1])

    def close(self) -> None:
        self.socket.close()

    def fill(self) -> None:
        piece = self.socket.recv(1 << 20)
        if not piece:
            raise EOFError
        self.buffer += piece

    def send(self, payload: bytes, opcode: int = 2) -> None:
        size = bytes([0x80 | len(payload)]) if len(payload) < 126 else b"\xfe" + struct.pack(">H", len(payload))
        self.socket.sendall(bytes([0x80 | opcode]) + size + bytes(4) + payload)

    def take(self) -> bytes | None:
        """The next message that has arrived whole, if there is one. It answers pings."""
        while len(self.buffer) >= 2:
            opcode, size = self.buffer[0] & 15, self.buffer[1]
            start = {126: 4, 127: 10}.get(size, 2)
            end = start + (int.from_bytes(self.buffer[2:start], "big") if start > 2 else size)
            if len(self.buffer) < end:
                break
            payload, self.buffer = self.buffer[start:end], self.buffer[end:]
            if opcode != 9:
                return payload
            self.send(payload, 10)
        return None

    def receive(self) -> bytes:
        while (message := self.take()) is None:
            self.fill()
        return message
