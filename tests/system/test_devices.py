"""Recordings of real devices, through `lutra probe` and through a serial port into the running program."""

import datetime
import json
import math
import os
import re
import select
import socket
import subprocess
import termios
import time
from typing import Any, Callable

from support import DATA, LUTRA, Case, needs_data, nmea, pseudo_terminal

HAS_DATE, HAS_POSITION, HAS_SPEED = 1, 4, 16
VESSEL = """[General]
Vehicle = ntnu-otter-01
Network Interfaces = lo
[IMC Addresses]
ntnu-otter-01 = 0x2810
[Transports.Logging]
Enabled = Always
Flush Interval = 0.5
Transports = GpsFix, EulerAngles, AisInfo, TBRFishTag, TBRSensor, Distance
[{task}]
Enabled = Always
Entity Label = Device
Serial Port - Device = {port}
"""


def of_type(lines, name):
    return [line["fields"] for line in lines if line["type"] == name]


def gpsd(name, kind):
    lines = (DATA / "nmea" / name).read_text(errors="replace").splitlines()
    return [json.loads(line) for line in lines if line.startswith(f'{{"class":"{kind}"')]


def as_live(fields: dict[str, Any]) -> dict[str, Any]:
    """A driver takes a recording's date before 2020 for a rollover of the GPS week."""
    if not 0 < fields.get("utc_year", 0) < 2020:
        return fields
    date = datetime.date(fields["utc_year"], fields["utc_month"], fields["utc_day"]) + datetime.timedelta(weeks=1024)
    return fields | {"utc_year": date.year, "utc_month": date.month, "utc_day": date.day}


class Devices(Case):
    def probe(self, kind, path):
        return self.lines("probe", kind, path, "--json")

    def test_probe_says_what_is_wrong(self):
        self.assertIn("/dev/ttyNone", self.lutra("probe", "gnss", "/dev/ttyNone", code=2).stderr)
        self.assertIn("baud rate", self.lutra("probe", "gnss", self.write("noise", "$GP\x7f\n"), code=1).stderr)
        with pseudo_terminal() as (_, port):
            self.assertIn("power", self.lutra("probe", "range", port, "--seconds", 0.2, code=1).stderr)

    def test_probe_tells_used_sentences_from_recognised_ones(self) -> None:
        satellites = nmea("GPGSV,1,1,00").decode()
        self.assertIn("0 used, 1 only", self.lutra("probe", "gnss", self.write("sky", satellites), code=1).stderr)
        file = self.write("compass", nmea("GNTHS,45.00,A").decode() + satellites)
        result = self.lutra("probe", "gnss", file)
        self.assertIn("psi=45°", result.stdout)
        self.assertIn("1 used (THS), 1 only recognised (GSV), 0 rejected", result.stderr)
        self.assertIn("0 used, 2 only recognised (THS, GSV)", self.lutra("probe", "ais", file, code=1).stderr)
        self.assertIn("no heading", self.lutra("probe", "gnss", self.write("lost", nmea("GNTHS,,V").decode())).stderr)

    def probe_live(self, words: list[str], play: Callable[[int], None]) -> str:
        """All that the probe prints while `play` stands for the device. It is called again and again."""
        with pseudo_terminal() as (device, port):
            with subprocess.Popen([LUTRA, "probe", words[0], port, *words[1:]], text=True, stdout=subprocess.PIPE,
                                  stderr=subprocess.STDOUT) as run:
                while run.poll() is None:
                    play(device)
                    time.sleep(0.02)
                return run.communicate()[0]

    def test_probe_finds_the_baud_rate_of_a_compass(self) -> None:
        def play(device: int) -> None:
            is_right = termios.tcgetattr(device)[4] == termios.B115200
            os.write(device, nmea("GPHDT,45.0,T") if is_right else b"\xf0\x00\x98\n")

        self.assertIn("The compass is at 115200 baud", self.probe_live(["gnss", "--seconds", "4"], play))

    def test_probe_asks_a_hydrophone_what_it_listens_to(self) -> None:
        script = [(b"TBRC", b"TBRC"), (b"FV?", b"FV=1.0.2"), (b"FC?", b"FC=67"), (b"LM?", b"LM=32"), (b"EX!", b"EX!")]
        heard = bytearray()

        def play(device: int) -> None:
            while select.select([device], [], [], 0)[0]:
                heard.extend(os.read(device, 1))
                if script and heard.endswith(script[0][0]):
                    os.write(device, script.pop(0)[1])

        self.probe_live(["hydrophone", "--seconds", "0.5"], play)
        self.assertEqual(heard, b"")
        self.assertIn("listening at 67, 69 kHz for R01M, S64K; firmware 1.0.2",
                      self.probe_live(["hydrophone", "--ask", "--seconds", "0.5"], play))
        self.assertTrue(heard.endswith(b"EX!"))

    @needs_data
    def test_fixes_are_those_of_gpsd(self):
        for name in ("hemi.log", "saab-r4.log", "ais-nmea.log"):
            # gpsd reports an instant again as it learns more of it.
            theirs = {}
            for report in gpsd(name + ".chk", "TPV"):
                if "time" in report:
                    theirs.setdefault(report["time"][:21], {}).update(report)
            ours = {f"{fix['utc_year']}-{fix['utc_month']:02}-{fix['utc_day']:02}T"
                    + time.strftime("%H:%M:%S", time.gmtime(fix["utc_time"])) + f"{fix['utc_time'] % 1:.1f}"[1:]: fix
                    for fix in of_type(self.probe("gnss", DATA / "nmea" / name), "GpsFix")
                    if fix["validity"] & HAS_POSITION and fix["validity"] & HAS_DATE}
            # It also leaves out a few instants altogether.
            ours = {instant: fix for instant, fix in ours.items() if instant in theirs}
            self.assertEqual(set(ours), {instant for instant, report in theirs.items() if report["mode"] > 1}, name)
            self.assertGreater(len(ours), 5)
            for instant, fix in ours.items():
                report = theirs[instant]
                self.assertAlmostEqual(math.degrees(fix["lat"]), report["lat"], 8)
                self.assertAlmostEqual(math.degrees(fix["lon"]), report["lon"], 8)
                if "altHAE" in report:
                    self.assertAlmostEqual(fix["height"], report["altHAE"], 3)
                if fix["validity"] & HAS_SPEED:
                    self.assertAlmostEqual(fix["sog"], report["speed"], delta=0.001)

    @needs_data
    def test_headings_are_those_of_gpsd(self):
        for name in ("hemi.log", "saab-r4.log"):
            ours = [round(math.degrees(angles["psi"]) % 360, 2)
                    for angles in of_type(self.probe("gnss", DATA / "nmea" / name), "EulerAngles")]
            self.assertTrue(ours)
            # gpsd repeats the heading with each rate of turn.
            self.assertEqual(ours, [round(report["heading"], 2) for report in gpsd(name + ".chk", "ATT")
                                    if "heading" in report and "rot" not in report])

    @needs_data
    def test_ships_are_those_of_gpsd(self):
        for name, check in (("sample.aivdm", "sample.aivdm.js.chk"), ("ais-nmea.log", "ais-nmea.log.chk")):
            ours = of_type(self.probe("ais", DATA / "nmea" / name), "AisInfo")
            # A report from no place on Earth gives nothing.
            theirs = [report for report in gpsd(check, "AIS")
                      if report["type"] in (1, 2, 3, 4, 5, 9, 11, 18, 19, 21, 24, 27)
                      and abs(report.get("lat", 0)) <= (90 if report["scaled"] else 90 * 600000)]
            self.assertGreater(len(theirs), 20)
            for report in theirs:
                self.assertTrue(any(self.agree(ship, report) for ship in ours), report)

    @staticmethod
    def agree(ship, report):
        if (int(ship["msg_type"]), int(ship["mmsi"])) != (report["type"], report["mmsi"]):
            return False
        degree, tenth = (1, 1) if report["scaled"] else (600 if report["type"] == 27 else 600000, 10)
        pairs = [(ship[ours], report[theirs]) for ours, theirs in (
            ("a", "to_bow"), ("b", "to_stern"), ("c", "to_port"), ("d", "to_starboard"), ("type_and_cargo", "shiptype"),
            ("nav_status", "status")) if theirs in report]
        if abs(report.get("lat", math.inf)) <= 90 * degree:
            pairs += [(math.degrees(ship[key]), report[key] / degree) for key in ("lat", "lon")]
        pairs += [(ship[key], report[key] / tenth) for key, limit in (("course", 360), ("speed", 102), ("draught", 26))
                  if report["type"] not in (9, 27) and isinstance(report.get(key), (int, float))
                  and report[key] / tenth < limit]
        return (all(ours is not None and abs(ours - theirs) < 1e-4 for ours, theirs in pairs)
                and ship["name"] == report.get("shipname", report.get("name", ship["name"]))
                and ship["callsign"] == report.get("callsign", ship["callsign"]))

    @needs_data
    def test_every_hydrophone_sentence_is_read(self):
        for file in (DATA / "thelma").iterdir():
            rows = [line[1:].split(",") for line in file.read_text().splitlines()]
            readings = self.probe("hydrophone", file)
            self.assertEqual(len(readings), len(rows))
            keys = ("serial_no", "unix_timestamp", "millis", "trans_id", "trans_data", "SNR", "trans_freq")
            self.assertEqual([[tag[key] for key in keys] for tag in of_type(readings, "TBRFishTag")],
                             [[int(field) for field in row[:3] + row[4:8]] for row in rows if "Sensor" not in row[2]])

    def expect_in_log(self, task, port, feed, expected, types):
        """Runs only that driver, and waits until its log holds what is expected."""
        config = self.write("vessel.ini", VESSEL.format(task=task, port=port))
        data = self.folder / f"data{len(list(self.folder.iterdir()))}"

        def logged():
            result = subprocess.run([LUTRA, "log", "export", data / "log", "--format", "jsonl", "--types", types],
                                    capture_output=True)
            return [json.loads(line)["fields"] for line in result.stdout.splitlines()]

        words = [LUTRA, "-c", config, "-p", "Hardware", "--data", data]
        with subprocess.Popen(words, stderr=subprocess.DEVNULL) as run:
            try:
                feed(run)
                self.wait_for(lambda: len(logged()) >= len(expected))
            finally:
                run.terminate()
        self.assertEqual(logged()[:len(expected)], expected)

    @needs_data
    def test_recordings_pass_through_a_serial_port(self):
        cases = [("Sensors.TBR700RT", "hydrophone", file, "TBRFishTag") for file in (DATA / "thelma").iterdir()]
        cases += [("Sensors.GPS", "gnss", DATA / "nmea" / name, "GpsFix")
                  for name in ("hemi.log", "saab-r4.log", "ais-nmea.log", "NBP1406_seap-2014-08-01")]
        cases += [("Sensors.AIS", "ais", DATA / "nmea" / name, "AisInfo") for name in ("sample.aivdm", "ais-nmea.log")]
        for task, kind, file, message in cases:
            with self.subTest(task=task, file=file.name), pseudo_terminal() as (device, port):
                def feed(run):
                    self.wait_for(lambda: any(os.path.realpath(f"/proc/{run.pid}/fd/{number}") == port
                                              for number in os.listdir(f"/proc/{run.pid}/fd")))
                    time.sleep(0.3)
                    # The last fix is given when the next begins.
                    text = file.read_bytes() + b"\n" + nmea("GPGGA,,,,,,0,,,,,,,,")
                    while text and select.select([], [device], [], 30)[1]:
                        text = text[os.write(device, text[:1024]):]
                        time.sleep(0.002)

                self.expect_in_log(task, port, feed, list(map(as_live, of_type(self.probe(kind, file), message))),
                                   message)

    def test_a_device_behind_tcp_is_called_again(self):
        with socket.create_server(("127.0.0.1", 0)) as server:
            server.settimeout(60)

            def feed(_):
                for tag in (7, 8):
                    with server.accept()[0] as connection:
                        connection.sendall(f"$1000042,1589557202,615,S256,{tag},3,24,69,11\r".encode())

            file = self.write("tags", "".join(f"$1000042,1589557202,615,S256,{tag},3,24,69,11\r" for tag in (7, 8)))
            self.expect_in_log("Sensors.ThelmaHydrophone", f"tcp://127.0.0.1:{server.getsockname()[1]}", feed,
                               of_type(self.probe("hydrophone", file), "TBRFishTag"), "TBRFishTag")

    @needs_data
    def test_a_recording_with_time_stamps_gives_every_fix(self):
        file = DATA / "nmea" / "NBP1406_seap-2014-08-01"
        south = [-(int(whole) + float(minutes) / 60)
                 for whole, minutes in re.findall(r"GGA,[\d.]+,(\d\d)([\d.]+),S", file.read_text())]
        fixes = of_type(self.probe("gnss", file), "GpsFix")
        self.assertEqual(len(fixes), len(south))
        self.assertLess(max(abs(math.degrees(fix["lat"]) - lat) for fix, lat in zip(fixes, south)), 1e-9)
