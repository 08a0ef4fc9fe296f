import socket

from support import Case, needs_namespace, nmea

BOAT, SHORE = "ntnu-otter-01", "lutra-shore"


def southbound(mmsi, lat, lon):
    """A position report at 12 knots, with the tag block that a coastal feed puts before it."""
    fields = ((1, 6), (0, 2), (mmsi, 30), (0, 12), (120, 10), (1, 1), (round(lon * 600000), 28),
              (round(lat * 600000), 27), (1800, 12), (180, 9), (0, 31))
    bits = "".join(f"{value:0{size}b}" for value, size in fields)
    sixes = [int(bits[at:at + 6], 2) for at in range(0, len(bits), 6)]
    payload = "".join(chr(six + (48 if six < 40 else 56)) for six in sixes)
    return b"\\s:2573485,c:1780308000*00\\!" + nmea(f"BSVDM,1,1,,A,{payload},0")[1:]


@needs_namespace
class FeedOnShore(Case):
    def test_a_boat_gives_way_to_a_ship_from_a_tcp_feed(self):
        self.lutra("keygen", "link.key")
        with socket.create_server(("127.0.0.1", 0)) as server, \
                self.vessel("--data", "data", "--set", f"[Link Peer {BOAT}] Key File = link.key",
                            "--set", "[Sensors.AIS] Enabled = Always",
                            "--set", f"[Sensors.AIS] IO Port - Device = tcp://127.0.0.1:{server.getsockname()[1]}",
                            config=SHORE, profile="Hardware"), \
                self.vessel("--data", "data", "--set", f"[Link Peer {SHORE}] Key File = link.key",
                            "--set", f"[Link Peer {SHORE}] Address = localhost",
                            "--set", "[Transports.Link] State Report Period = 1",
                            "--set", "[Transports.UDP] Local Port = 6100",
                            "--set", "[Sensors.AIS] Enabled = Never") as boat:
            server.settimeout(60)
            feed = self.enterContext(server.accept()[0])
            self.wait_for(lambda: "OK: started" in self.lutra("send", *boat.address, "--wait", 1, "TextMessage",
                                                              "text=sk").stdout)

            def gives_way():
                coast = b"".join(southbound(258000000 + number, 60 + number / 100, 5) for number in range(200))
                feed.sendall(coast + southbound(257000101, 63.4540, 10.3650))
                return "helm: giving way to the ship 257000101" in (self.folder / "output.txt").read_text()

            self.wait_for(gives_way)
            heard = self.lines("listen", *boat.address, "--types", "HelmState", "--count", 1)
            self.assertEqual(heard[0]["fields"]["holder"], "Collision")
