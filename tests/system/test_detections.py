import collections
import csv
import io
import math
import os
import re
import resource
import shutil
import signal
import subprocess
from datetime import datetime, timezone

from support import DATA, LUTRA, ROOT, Case, needs_data, offline

LOG = ROOT / "tests/stored/0.1/log"
NOON = 1780315200  # 2026-06-01 12:00:00 UTC
VUE = "Date and Time (UTC),Receiver,Transmitter,Transmitter Name,Transmitter Serial,Sensor Value,Sensor Unit," \
      "Station Name,Latitude,Longitude\n"
LOCAL = "Date and Time,Receiver,Transmitter\n"
COMPORT = "Date and Time (UTC),Unix Timestamp (UTC),ID,Data,Protocol,SNR,Receiver\n"
ACTEL = "Timestamp,Receiver,CodeSpace,Signal,Sensor.Value,Sensor.Unit\n"
DET = "Device Time (UTC),Time,Time Offset (h),Time Correction (s),Model,Serial Number,Full ID,ID,Raw Data," \
      "Signal Strength (dB),Noise (dB)"
FATHOM = "VEMCO DATA LOG,2.0.0,vdat\nRECORD TYPE,FIELD,FIELD\n" \
         "CFG_TRANSMITTER_DESC,Device Time (UTC),Model,Serial Number,Full ID\n" \
         f"DET_DESC,{DET}\nDET_SENS_DESC,{DET},Sensor Value,Sensor Unit\nTEMP_DESC,Device Time (UTC),Ambient\n" \
         "CFG_TRANSMITTER,2026-06-01 11:00:00,VR2W-69,128355,A69-1601-60000\nTEMP,2026-06-01 11:00:00,9.5\n"

# One detection in each format: S256-200 sent the count 50 to the receiver 128355, a quarter second after noon.
SAMPLES = {
    "vue": VUE + "2026-06-01 12:00:00.250,VR2W-128355,A69-1105-200,,,50,ADC,,+0,+0\n",
    "fathom": FATHOM + "DET,2026-06-01 12:00:00.250400,2026-06-01 14:00:03,2,3,VR2W-69,128355,A69-1105-200,200,50\n",
    "comport": COMPORT + f"2026-06-01T12:00:00.250Z,{NOON}.250,200,50,S256-69kHz,11,128355\n",
    "older comport": "Date and Time (UTC),TBR Serial Number,Unix Timestamp (UTC),Millisecond,CodeType,Id,Data,"
                     f"Signal to Noise Ratio\n2026-06-01T12:00:00Z,128355,{NOON},250,S256,200,50,11\n",
    "actel": ACTEL + "2026-06-01 12:00:00.25,128355,S256,200,50,NA\n",
    "glatos": "animal_id,detection_timestamp_utc,transmitter_codespace,transmitter_id,sensor_value,sensor_unit,"
              "deploy_lat,deploy_long,receiver_sn\n#7,2026-06-01 12:00:00,A69-1105,200,50,ADC,63.4,10.3,128355\n",
    "otn": "station,receiver,tagName,codeSpace,sensorRaw,dateCollectedUTC,decimalLongitude,decimalLatitude\n"
           "Quay,release,A69-1105-200,A69-1105,,2026-05-01 09:00:00,10.2,63.3\n"
           "HFX001,128355(lost/found),A69-1105-200,A69-1105,50,2026-06-01 12:00:00,10.3,63.4\n",
    "older otn": "collectornumber,fieldnumber,sensorraw,datecollected,timezone,longitude,latitude\n"
                 "128355,A69-1105-200,50,2026-06-01 12:00:00,UTC,10.3,63.4\n",
    "plain": f"receiver,toa_s,tag,data\n128355,{NOON}.2504,S256-200,50\n"}


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def vue(*times, head=VUE, receiver="VR2W-1", tag="A69-1602-5"):
    return head + "".join(f'"{time}",{receiver},{tag}\n' for time in times)


def unix(text):
    return datetime.fromisoformat(text.rstrip("Z")).replace(tzinfo=timezone.utc).timestamp()


class Detections(Case):
    def read(self, *words):
        return rows_of(self.lutra("detections", *words).stdout)

    def read_texts(self, *texts, flags=()):
        return self.read(*(self.write(f"{i}.csv", text) for i, text in enumerate(texts)), *flags)

    def times(self, *texts, flags=()):
        return [row["utc"][:-1].replace("T", " ").removesuffix(".000") for row in self.read_texts(*texts, flags=flags)]

    def refusal(self, text, *flags):
        self.write("bad.csv", text)
        return self.lutra("detections", "bad.csv", *flags, code=2).stderr


@offline
class Reading(Detections):
    def test_each_format_is_told_by_its_headings(self):
        for name, text in SAMPLES.items():
            with self.subTest(name):
                row, = self.read_texts(text)
                self.assertEqual((row["serial"], row["data"]), ("128355", "50"))
                self.assertIn(row["tag"], ("S256-200", "A69-1105-200"))
                self.assertAlmostEqual(float(row["toa_s"]), NOON + (0 if name[-3:] in "otn tos" else 0.25), delta=1e-3)

    def test_a_detection_in_every_format_counts_once_and_keeps_all_that_they_tell(self):
        texts = list(SAMPLES.values())
        for order in (texts, texts[::-1]):
            row, = self.read_texts(*order)
            self.assertEqual([row[key] for key in ("toa_s", "tag", "serial", "lat", "station", "snr_db")],
                             [f"{NOON}.250400", "S256-200", "128355", "63.40000000", "HFX001", "11"])

    def test_an_export_beside_its_corrected_twin_is_refused(self):
        def export(pings, shift=lambda time: 0, digits=23, gap=lambda ping: 61.3 * ping + ping ** 3 % 37 * 1.01):
            times = (NOON + gap(ping) + shift(gap(ping)) for ping in pings)
            return vue(*(f"{datetime.fromtimestamp(time, timezone.utc):%Y-%m-%d %H:%M:%S.%f}"[:digits]
                         for time in times))

        def said(code, *texts):
            files = (self.write(f"{i}.csv", text).name for i, text in enumerate(texts))
            return self.lutra("detections", *files, code=code).stderr
        raw = export(range(200))
        for name, twin in (("drift", export(range(200), lambda time: 3e-5 * time)),
                           ("a part, in whole seconds", export(range(50, 120), lambda time: 7 + 3e-5 * time, 19)),
                           ("a zone", export(range(200), lambda time: -7200)),
                           ("a zone that leaves no overlap", export(range(200), lambda time: 8 * 3600))):
            with self.subTest(name):
                self.assertIn("the detections of VR2W-1 are in both 0.csv and 1.csv", said(2, raw, twin))
        self.assertIn("twice in 0.csv", said(2, raw + export(range(200), lambda time: 4).removeprefix(VUE)))
        self.assertIn("260 detections", said(0, raw, export(range(150, 260), digits=19)))

        def regular(pings, shift=0):
            return export(pings, lambda time: shift, gap=lambda ping: 60 * ping + 0.25)
        self.assertIn("6.875 s apart", said(2, regular(range(30)), regular(range(30), 6.875)))
        self.assertIn("60 detections", said(0, regular(range(30)), regular(range(20, 60))))
        self.assertIn("60 detections", said(0, regular(range(30)), regular(range(30, 60), 2)))
        # The clock was set back an hour when the receiver was read.
        self.assertIn("600 detections", said(0, regular(range(300)), regular(range(300, 600), -3603)))

    def test_a_table_of_many_blocks_keeps_its_rows_headers_and_lines(self):
        def rows(first, form):
            return "".join(form.format(f"{NOON + i}.5", i % 7, f'"{i % 5}\nN"' if i % 9000 == 8999 else i % 5)
                           for i in range(first, first + 60000))
        text = ("toa_s,receiver,station,remark\n" + rows(0, "{0},R{1},S{1},{2}" + "," * 20 + "\n")
                + "receiver,remark,toa_s,station\n" + rows(60000, "R{1},{2},{0},S{1}\n"))
        found = [(row["toa_s"], row["receiver"], row["station"]) for row in self.read_texts(text)]
        self.assertTrue(found == [(f"{NOON + i}.5", f"R{i % 7}", f"S{i % 7}") for i in range(120000)])
        self.assertIn(f"bad.csv:{text.count(chr(10)) + 1}: toa_s: 'soon'", self.refusal(text + "R1,,soon\nR1,,late\n"))

    def test_fathom_with_its_types_moved_is_named(self):
        lines = [line.split(",") for line in SAMPLES["fathom"].splitlines()]
        for kept in (lines, lines[2:]):
            text = "".join(",".join([cells[1], cells[0], *cells[2:]]) + "\n" for cells in kept)
            self.assertIn("bad.csv:1: Fathom's column of record types must be the first", self.refusal(text))

    def test_swapped_places_are_refused_where_another_input_shows_it(self):
        self.write("tags.csv", "Tag,Release Latitude,Release Longitude\nS256-200,63.41,10.32\n")
        for others, sample, flags, witness in (
                ("", "glatos", (), "the places in the logs and exports"),
                ("", "vue", ("--tag-sheet", "tags.csv"), "the tag sheet's releases"),
                ("2,63.401,10.3\n3,63.402,10.3\n", "vue", (), "the other receivers")):
            with self.subTest(witness):
                self.write("r.csv", "receiver,lat,lon\n128355,10.3,63.4\n" + others)
                self.assertRegex(self.refusal(SAMPLES[sample], "--receivers", "r.csv", *flags),
                                 f"r.csv:2: lat and lon seem to be swapped: .* is far from {witness}")
                self.write("r.csv", "receiver,lat,lon\n128355,63.4,10.3\n" + others)
                self.assertEqual(len(self.read("bad.csv", "--receivers", "r.csv", *flags)), 1)

    def test_tags_are_chosen_by_the_names_in_the_sheet(self):
        self.write("tags.csv", "Tag,Name\nS256-200,Åse\nR64K-7,Ola\nR64K-8,Per\n")
        texts = SAMPLES["vue"], vue("2026-06-01 12:00:09", tag="A69-1303-7"), vue("2026-06-01 12:00:19", tag="R64K-200")
        for wanted, names in (("Åse", ["Åse"]), ("ola,200", ["Åse", "Ola"])):
            rows = self.read_texts(*texts, flags=("--tag-sheet", "tags.csv", "--tags", wanted))
            self.assertEqual([row["name"] for row in rows], names)
        self.assertIn("'Per' was never heard", self.refusal(texts[0], "--tag-sheet", "tags.csv", "--tags", "Per"))

    def test_real_detections_never_merge(self):
        at = "2026-06-01 12:00:"
        for count, *texts in (
                (2, vue(at + "00.100", at + "00.900"), vue(at + "00")),
                (2, vue(at + "00.100"), vue(at + "00", at + "00")),
                (2, vue(at + "00.000"), vue(at + "00.400")),
                (2, vue(at + "00"), vue(at + "01")),
                (2, vue(at + "00.400"), vue(at + "01")),
                (2, vue(at + "00", at + "00"), vue(at + "00", at + "00")),
                (2, vue(at + "00"), vue(at + "00", tag="A69-1601-5")),
                (2, vue(at + "00"), vue(at + "00", receiver="VR3-1")),
                (2, vue(at + "00", receiver="North-1", head=ACTEL[:10] + "Receiver,Signal,CodeSpace\n"),
                 vue(at + "00", receiver="South-1", head=ACTEL[:10] + "Receiver,Signal,CodeSpace\n")),
                (1, SAMPLES["vue"], SAMPLES["comport"]),
                (2, SAMPLES["comport"], SAMPLES["comport"].replace("69kHz", "71kHz")),
                (2, SAMPLES["comport"], SAMPLES["comport"].replace(",50,", ",51,")),
                (1, vue(at + "00.700"), vue(at + "00"), vue(at + "01")),
                (1, vue(at + "00.700", at + "00.700")),
                (1, vue(at + "00") + vue(at + "00")),
                (2, vue(at + "00", at + "30", at + "00", at + "30")),
                (1, SAMPLES["vue"] + SAMPLES["actel"]),
                (1, SAMPLES["actel"] + SAMPLES["otn"]),
                (1, SAMPLES["fathom"] * 2),
                (1, vue(at + "00", tag="5"), vue(at + "00"))):
            with self.subTest(texts):
                self.assertEqual(len(self.read_texts(*texts)), count)

    def test_fathoms_sensor_rows_add_their_values(self):
        cells = "2026-06-01 12:00:00.250000,,,,VR2W-69,128355,A69-9006-7,7,50,80.5,60"
        row, = self.read_texts(FATHOM + f"DET,{cells}\nDET_SENS,{cells},4.5,m\n")
        self.assertEqual([row[key] for key in ("receiver", "snr_db", "data", "sensor_value", "tag_depth_m")],
                         ["VR2W-128355", "20.5", "50", "4.5", "4.5"])

    def test_a_fathom_file_with_no_detections_says_so(self):
        self.write("empty.csv", FATHOM)
        result = self.lutra("detections", "empty.csv", "-o", "out.csv", code=1)
        self.assertIn("empty.csv: this Fathom file holds no detections", result.stderr)
        self.assertFalse((self.folder / "out.csv").exists())

    def test_local_time_needs_its_zone(self):
        text = vue("2026-01-15 13:00:00", "2026-06-01 14:00:00", head=LOCAL)
        self.assertRegex(self.refusal(text), "bad.csv:2: date and time: it is local time .* --time-zone")
        self.assertEqual(self.times(text, flags=("--time-zone", "Europe/Oslo")),
                         ["2026-01-15 12:00:00", "2026-06-01 12:00:00"])
        self.assertEqual(self.times(text, flags=("--time-zone=-03:30",))[0], "2026-01-15 16:30:00")
        self.assertEqual(self.times(text.replace("Time", "Time (UTC+01:00)"))[1], "2026-06-01 13:00:00")
        self.assertEqual(self.times(vue("2026-06-01T14:00:00+0200", head=LOCAL)), ["2026-06-01 12:00:00"])
        self.assertEqual(self.times(vue("2026-06-01 12:00:00"), flags=("--time-zone", "+02")), ["2026-06-01 12:00:00"])
        for flags, utc in (((), "14"), (("--time-zone", "+02"), "12")):
            self.assertEqual(self.times("receiver,toa_s\n1,2026-06-01 14:00:00\n", flags=flags)[0][11:13], utc)
        self.assertIn("neither a zone", self.refusal(text, "--time-zone", "BST"))
        self.assertIn("neither a zone", self.refusal(text, "--time-zone", "Europe/Olso"))

    def test_the_hour_that_comes_twice_is_told_by_the_order_of_the_rows(self):
        oslo = ("--time-zone", "Europe/Oslo")
        local = [f"2026-10-25 {time}:00" for time in ("01:50", "02:10", "02:50", "02:10", "02:40", "03:05")]
        utc = ["2026-10-24 23:50:00"] + [f"2026-10-25 {t}:00" for t in ("00:10", "00:50", "01:10", "01:40", "02:05")]
        self.assertEqual(self.times(vue(*local, head=LOCAL), flags=oslo), utc)
        self.assertEqual(self.times(vue(*local[::-1], head=LOCAL), flags=oslo), utc)
        self.assertEqual(self.times(vue(*local, head=vue(*local, head=LOCAL), receiver="VR2W-2"), flags=oslo)[::2], utc)
        self.assertIn("bad.csv:3: date and time: 2026-10-25 02:10:00 came twice",
                      self.refusal(vue(*sorted(local), head=LOCAL), *oslo))
        self.assertIn("was skipped in Europe/Oslo", self.refusal(vue("2026-03-29 02:30:00", head=LOCAL), *oslo))

    def test_day_and_month_are_never_guessed(self):
        either = "01/02/2026 10:00:00"
        self.assertRegex(self.refusal(vue(either)), "bad.csv:2: .* 01 February or 02 January.* --date-order")
        self.assertEqual(self.times(vue(either), flags=("--date-order", "mdy")), ["2026-01-02 10:00:00"])
        self.assertEqual(self.times(vue(either, "25/02/2026 10:00:00"))[0], "2026-02-01 10:00:00")
        self.assertEqual(self.times(vue(either, "1/25/2026 12:00:00 AM")),
                         ["2026-01-02 10:00:00", "2026-01-25 00:00:00"])
        self.assertEqual(self.times(vue("01.02.2026 10.00.00,5", "Feb 2, 2026 1:00:00 PM", "2026-02-03")),
                         ["2026-02-01 10:00:00.500", "2026-02-02 13:00:00", "2026-02-03 00:00:00"])
        self.assertIn("bad.csv:3: date and time (utc): this date has the month first, unlike that on line 2",
                      self.refusal(vue("25/02/2026 10:00:00", "02/26/2026 10:00:00")))

    def test_what_a_spreadsheet_has_spoilt_is_refused_or_read_from_the_other_column(self):
        for text, cause in ((vue("2026-06-01 12:00"), "has no seconds"), (vue("04:11.2"), "has no date"),
                            (vue("2026-06-01"), "no time of day"), (vue("46174.5"), "is not a time"),
                            (vue("26-06-01 12:00:00"), "write the year in full"),
                            (vue("2026-02-30 12:00:00"), "is not a time"),
                            (vue("2026-06-01 12:00:00", receiver="1.28E+05"), "has lost digits"),
                            (vue("2026-06-01 12:00:00", receiver="#REF!"), "is a spreadsheet's error"),
                            (vue("2026-06-01 12:00:00", receiver="128.000"), "may have thousands or decimals"),
                            (SAMPLES["fathom"].replace("DET_DESC", "x"), "no row DET_DESC above it"),
                            (SAMPLES["fathom"].replace("DET,", "DIT,"), "no row above it describes its type 'DIT'"),
                            (vue("2026-06-01 12:00:00", tag="A69-16"), "is no whole id"),
                            (vue("2026-06-01 12:00:00", tag=""), "bad.csv:2: transmitter: it is empty"),
                            ("when,who\n1,2\n", "Nor are the headings those of VUE")):
            with self.subTest(cause):
                self.assertIn(cause, self.refusal(text))
        for number in ("128.355", '"128,355"', "1.28355E+05", "128355.0", "１２８３５５"):
            self.assertEqual(self.read_texts(SAMPLES["actel"].replace("128355", number))[0]["receiver"], "128355")
        self.assertEqual(self.read_texts(SAMPLES["vue"].replace("ADC", "adc."))[0]["data"], "50")
        for times in (f"00:00.3,{NOON}.25", "2026-06-01T12:00:00.250Z,1.78E+09", f"2026-06-01T12:00:00.250Z,{NOON}"):
            self.assertEqual(self.times(f"{COMPORT}{times},200,-,R64K-69kHz,11,148\n"), ["2026-06-01 12:00:00.250"])

    def test_a_folder_gives_its_logs_and_tables_and_names_the_rest(self):
        shutil.copytree(LOG, self.folder / "all/boats")
        self.write("all/moorings/a.CSV", SAMPLES["vue"])
        self.write("all/moorings/empty.csv", FATHOM)
        self.write("all/moorings/a.vrl", "\0")
        self.write("all/boats/link-traffic.csv", "time,bytes\n1,30\n")
        self.write("all/weights.csv", "fish,g\n1,30\n")
        result = self.lutra("detections", "all", "all/moorings/a.CSV")
        self.assertEqual(collections.Counter(row["platform"] for row in rows_of(result.stdout)),
                         {"boat": 6, "mooring": 1})
        self.assertIn("are not read: moorings/a.vrl, weights.csv", result.stderr)
        self.assertIn("export it as CSV", self.lutra("detections", "all/moorings/a.vrl", code=2).stderr)

    def test_tracking_asks_for_places_before_a_speed_of_sound(self):
        self.assertIn("--receivers gives", self.lutra("track", self.write("a.csv", vue("2026-06-01 12:00:00.1")),
                                                      code=2).stderr)

    def test_places_of_two_kinds_do_not_keep_files_apart(self):
        in_metres = f"receiver,toa_s,tag,x,y\n1,{NOON + 9},5,10,20\n"
        for other in (SAMPLES["glatos"], f"receiver,toa_s,tag,lat,lon\n2,{NOON},5,63.4,10.3\n"):
            for texts in ((in_metres, other), (other, in_metres)):
                self.assertEqual([row["lat"] for row in self.read_texts(*texts)], ["63.40000000", ""])

    def test_a_boats_detection_is_also_in_its_hydrophones_export(self):
        logged = self.read(LOG)
        self.write("tbr.csv", COMPORT + "".join(
            f",{row['toa_s'][:-3]},{row['tag'].split('-')[1]},{row['data']},S256-{row['frequency_khz']}kHz,"
            f"{row['snr_db']},{row['serial']}\n" for row in logged))
        self.assertEqual(self.read("tbr.csv", LOG), logged)
        self.write("named.csv", self.lutra("detections", LOG).stdout.replace(logged[0]["receiver"], "otter"))
        self.assertEqual(self.read("named.csv", LOG), logged)
        sent = self.messages(LOG, "TBRFishTag")
        self.assertEqual({row["lat"] for row in logged}, {f"{math.degrees(m['fields']['lat']):.8f}" for m in sent})


@offline
class Receivers(Detections):
    TIMES = [f"2026-06-0{day} 11:00:00" for day in (1, 2, 3, 4)]

    def places(self, *tables, flags=()):
        names = [word for i, text in enumerate(tables) for word in ("--receivers", self.write(f"r{i}.csv", text))]
        rows = self.read_texts(vue(*self.TIMES, receiver="VR2W-128355"), flags=(*names, *flags))
        return [(row.get("lat", row.get("y"))[:4], row["receiver_depth_m"], row["station"]) for row in rows]

    def test_a_serial_number_matches_with_or_without_its_model(self):
        self.assertEqual(self.places("receiver,x,y,z,sync_tag\n128355,5,70,1.8,59334\n")[0], ("70.0", "1.8", ""))
        self.assertEqual(self.places("receiver,lat,lon\nvr2w-128355,63.4,10\n")[0], ("63.4", "", ""))
        self.assertEqual(self.places("receiver,lat,lon\nTBR-128355,63.4,10\n")[0], ("", "", ""))

    def test_a_deployment_lasts_to_the_end_of_its_last_day(self):
        places = self.places("receiver,lat,lon,start (UTC),stop (UTC)\n128355,63.4,10,2026-06-02,2026-06-03\n")
        self.assertEqual([place[0] for place in places], ["", "63.4", "63.4", ""])

    def test_deployments_as_glatos_keeps_them(self):
        self.assertEqual(self.places(
            "station,deploy_lat,deploy_long,deploy_date_time,recover_date_time,instrument_depth,ins_model_no,"
            "ins_serial_no\nAAA-002,63.2,10,2026-06-03 12:00:00,,,VR2W,128355\n"
            "AAA-001,63.1,10,2026-06-01 10:00:00,2026-06-02 12:00:00,4,VR2W,128355\n"),
            [("63.1", "4", "AAA-001")] * 2 + [("", "", ""), ("63.2", "", "AAA-002")])

    def test_deployments_as_actel_keeps_them_are_in_local_time(self):
        tables = ("Receiver,Station.name,Start,Stop\n128355,Weir,2026-06-01 12:30,2026-06-02 12:30\n",
                  "Station.name,Latitude,Longitude,x,y,Type\nWeir,56.3,8.6,477075,6245624,Hydrophone\n")
        self.assertEqual(self.places(*tables, flags=("--time-zone", "Europe/Copenhagen"))[:2],
                         [("56.3", "", "Weir"), ("", "", "")])
        self.assertIn("r0.csv:2: start: it is local time",
                      self.refusal(SAMPLES["vue"], "--receivers", "r0.csv", "--receivers", "r1.csv"))
        self.assertIn("lists no receivers",
                      self.refusal(SAMPLES["vue"], "--receivers", self.write("r.csv", "receiver,x,y\n")))
        self.assertIn("spatial.csv", self.refusal(SAMPLES["vue"], "--receivers", "r0.csv"))

    def test_an_export_is_tracked_as_a_plain_table_is(self):
        places = {101: (0, 0), 102: (100, 0), 103: (100, 90), 104: (-10, 80)}
        heard = [(name, 9 * ping + math.dist(place, (20 + ping, 30)) / 1480)
                 for ping in range(6) for name, place in places.items()]
        self.write("r.csv", "receiver,x,y\n" + "".join(f"{name},{x},{y}\n" for name, (x, y) in places.items()))
        self.write("a.csv", "receiver,toa_s,tag\n" + "".join(f"{name},{NOON + t:.3f},R64K-5\n" for name, t in heard))
        self.write("b.csv", VUE + "".join(f"2026-06-01 12:00:{t:06.3f},VR2W-{name},R64K-5\n" for name, t in heard))
        tracks = {self.lutra("track", *files, "--receivers", "r.csv", "--sound-speed", 1480).stdout
                  for files in (["a.csv"], ["b.csv"], ["a.csv", "b.csv"])}
        self.assertEqual([len(rows_of(track)) for track in tracks], [6])


@offline
class Exports(Detections):
    def export(self, form, *words):
        self.lutra("detections", *words, "--format", form, "-o", f"{form}.csv")
        return rows_of((self.folder / f"{form}.csv").read_text())

    def test_each_export_reads_back_and_adds_nothing_to_its_sources(self):
        inputs = [LOG, self.write("a.csv", SAMPLES["vue"]), self.write("b.csv", SAMPLES["comport"].replace("128", "9")),
                  self.write("c.csv", vue("2026-06-01 13:00:00.100", "2026-06-01 13:00:00.900", tag="17"))]
        whole = self.read(*inputs)

        def essence(rows):
            return sorted((int(float(row["toa_s"])), row["serial"], row["tag"], row["data"]) for row in rows)
        for form in ("csv", "actel", "glatos", "otn"):
            with self.subTest(form):
                self.assertEqual(len(self.export(form, *inputs)), 10)
                self.assertEqual(essence(self.read(f"{form}.csv")), essence(whole))
                self.assertEqual(essence(self.read(f"{form}.csv", *inputs)), essence(whole))
        self.assertEqual(self.read("csv.csv"), whole)

    def test_the_files_have_what_the_r_packages_require(self):
        self.write("tags.csv", "Tag,Name,Species,Sensor,Slope,Intercept,Release date\n"
                               "S256-200,Kari,salmon,depth,0.2,-1,2026-05-20 09:30:00\n")
        words = (LOG, "--tag-sheet", "tags.csv")
        plain, actel, glatos, otn = (self.export(form, *words) for form in ("csv", "actel", "glatos", "otn"))
        self.assertEqual(",".join(actel[0]) + "\n", ACTEL)
        self.assertTrue(all(row["Receiver"].isdigit() and row["Signal"] == "200" for row in actel))
        self.assertEqual((len(glatos[0]), list(glatos[0])[1], list(glatos[0])[23], list(glatos[0])[29]),
                         (30, "detection_timestamp_utc", "utc_release_date_time", "min_lag"))
        seconds = [unix(row["detection_timestamp_utc"]) for row in glatos]
        self.assertEqual(seconds, [int(float(row["toa_s"])) for row in plain])
        self.assertEqual([float(row["min_lag"]) for row in glatos],
                         [min(abs(time - other) for other in seconds if other != time) for time in seconds])
        self.assertEqual([glatos[0][key] for key in ("animal_id", "common_name_e", "utc_release_date_time")],
                         ["Kari", "salmon", "2026-05-20 09:30:00"])
        self.assertEqual([otn[0][key] for key in ("catalogNumber", "tagName", "sensorType", "decimalLatitude")],
                         ["Kari", "S256-200", "depth", plain[0]["lat"]])
        for value in (plain[0]["tag_depth_m"], actel[0]["Sensor.Value"], glatos[0]["sensor_value"],
                      otn[0]["sensorValue"]):
            self.assertAlmostEqual(float(value), 0.2 * int(plain[0]["data"]) - 1)

    def test_formulas_and_markup_stay_text(self):
        names = ["=1+1", "@SUM(A1)", "<b>\"a\",b</b>", "#1", "-x"]
        with (self.folder / "a.csv").open("w") as file:
            csv.writer(file, quoting=csv.QUOTE_ALL).writerows(
                [["toa_s", "tag", "receiver", "station", "sensor_value", "sensor_unit"], [NOON, "S256-1", 7]]
                + [[NOON + 9 + i, name, name, name, 1.5, name] for i, name in enumerate(names)])
        self.write("tags.csv", "Tag,Name,Species\nS256-1,=2+2,+cmd\n")
        for form in ("csv", "actel", "glatos", "otn"):
            with self.subTest(form):
                cells = [cell for row in self.export(form, "a.csv", "--tag-sheet", "tags.csv") for cell in row.values()]
                self.assertEqual([cell for cell in cells if re.match("[=+@-]", cell)], [])
                self.assertEqual([row["tag"].lstrip("'") for row in self.read(f"{form}.csv")], ["S256-1", *names])

    def test_no_input_is_overwritten(self):
        self.write("in/a.csv", SAMPLES["vue"])
        self.write("r.csv", "receiver,lat,lon\n128355,63,10\n")
        self.write("tags.csv", "Tag,Name\nS256-200,Kari\n")
        (self.folder / "link.csv").symlink_to("in/a.csv")
        for name in ("in/a.csv", "link.csv", "r.csv", "tags.csv"):
            flags = ("--receivers", "r.csv", "--tag-sheet", "tags.csv", "-o", name)
            self.assertIn("is an input", self.lutra("detections", "in", *flags, code=2).stderr)
        self.assertEqual((self.folder / "in/a.csv").read_text(), SAMPLES["vue"])

    def test_a_pipe_or_a_link_is_written_through(self):
        os.mkfifo(self.folder / "pipe")
        pipe = os.open(self.folder / "pipe", os.O_RDONLY | os.O_NONBLOCK)
        self.addCleanup(os.close, pipe)
        (self.folder / "link.csv").symlink_to(self.write("old.csv", "old"))
        for name in ("pipe", "link.csv"):
            self.lutra("detections", LOG, "-o", name)
        self.assertEqual(os.read(pipe, 65536).decode(), (self.folder / "old.csv").read_text())

    def test_a_failed_write_leaves_the_old_file_and_no_other(self):
        def fill_the_disk():
            signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
            resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))
        self.write("out/a.csv", "old")
        result = subprocess.run([LUTRA, "detections", LOG, "-o", "out/a.csv"], cwd=self.folder, capture_output=True,
                                preexec_fn=fill_the_disk)
        self.assertNotEqual(result.returncode, 0)
        self.assertEqual([path.read_text() for path in (self.folder / "out").iterdir()], ["old"])

    @needs_data
    def test_real_exports_are_read_as_a_plain_script_reads_them(self):
        folder = DATA / "telemetry/exports"
        of_vue = ("{Date and Time (UTC)}", "{Receiver}", "{Transmitter}")
        total = 0
        for name, count, patterns in (
                ("VUE_Export_ssu1", 15373, of_vue), ("VUE_VR2W_109924", 199, of_vue),
                ("thelma_kyvatnet", 2999, (of_vue[0], "{Receiver}", "S256-{ID}")),
                ("actel_example_detections", 875, ("{Timestamp}", "{Receiver}", "{CodeSpace}-{Signal}")),
                ("glatos_walleye", 59,
                 ("{detection_timestamp_utc}", "{receiver_sn}", "{transmitter_codespace}-{transmitter_id}")),
                ("otn_blue_shark", 59, ("{dateCollectedUTC}", "{receiver}", "{tagName}"))):
            with self.subTest(name):
                cells = [[pattern.format(**row) for pattern in patterns]
                         for row in rows_of((folder / f"{name}.csv").read_text("utf-8-sig"))]
                expected = sorted((f"{unix(time):.3f}", receiver, tag) for time, receiver, tag in cells)
                found = sorted((f"{float(row['toa_s']):.3f}", row["receiver"], row["tag"])
                               for row in self.read(folder / f"{name}.csv"))
                self.assertEqual(len(expected), count)
                self.assertTrue(found == expected)
                total += count
        self.assertIn("holds no detections",
                      self.lutra("detections", folder / "fathom_VR2AR-69_555438.csv", code=1).stderr)
        for form in ("csv", "actel", "glatos", "otn"):
            self.assertEqual(len(self.export(form, folder)), total)
            self.assertIn(f"{total} detections.", self.lutra("detections", folder, f"{form}.csv").stderr)
