"""The rules that Neptus has for our files, as found in its source and by running it. These tests need no Neptus."""

import gzip
import io
import math
import re
import struct
import subprocess
import sys
import xml.etree.ElementTree as ElementTree
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

from every_message import NUMBERS, Samples, every_message
from imc_packets import HEADER
from support import ROOT, Case, offline

# The ids of the messages that IMCJava 5.90.2 may have a class for. It reads any message with such an id as that one.
NEPTUS_IDS = {*range(911), 1014, 1015, 1016, 2000, 2001, 2002, 2003, 2004, 2006, 2010} - {21, 217, 364, 878}


class ImcJava:
    """Reads a log as Neptus's codec does: by the log's definitions, except for the items of lists."""

    def __init__(self, log: Path) -> None:
        definitions = ElementTree.fromstring(gzip.decompress((log / "IMC.xml.gz").read_bytes()))
        self.types = {int(message.attrib["id"]): message for message in definitions.findall("message")}
        self.data = gzip.decompress((log / "Data.lsf.gz").read_bytes())
        self.payload = io.BytesIO()

    def messages(self) -> list[Any]:
        messages, stream = [], io.BytesIO(self.data)
        while header := stream.read(HEADER.size):
            _, kind, size, *_ = HEADER.unpack(header)
            self.payload = io.BytesIO(stream.read(size + 2))
            messages.append(self.message(kind))
        return messages

    def number(self, code: str) -> Any:
        value, = struct.unpack("<" + code, self.payload.read(struct.calcsize("<" + code)))
        return value if math.isfinite(value) else None

    def message(self, kind: int) -> Any:
        if kind == 0xFFFF:
            return None
        fields = {field.attrib["abbrev"]: self.value(field) for field in self.types[kind].findall("field")}
        return {"type": self.types[kind].attrib["abbrev"], "fields": fields}

    def item(self, declared: str | None) -> Any:
        kind = self.number("H")
        if kind == 0xFFFF:
            raise ValueError("Neptus shows no list that has an empty item")
        if kind not in NEPTUS_IDS:
            raise ValueError(f"Neptus reads no field of {self.types[kind].attrib['abbrev']} in a list")
        item = self.message(kind)
        if declared not in (None, item["type"]):
            raise ValueError(f"a list of {declared} holds {item['type']}")
        return item["fields"]["message"] if item["type"] == "AcousticMessage" else item

    def value(self, field: Element) -> Any:
        kind = field.attrib["type"]
        if kind in NUMBERS:
            return self.number(NUMBERS[kind])
        first = self.number("H")
        if kind == "message":
            return self.message(first)
        if kind == "message-list":
            return [self.item(field.get("message-type")) for _ in range(first)]
        data = self.payload.read(first)
        return data.hex() if kind == "rawdata" else data.decode()


def form_faults(param: Element) -> list[str]:
    """Why Neptus would not open its console, or would show a wrong value."""
    texts = {child.tag: child.text or "" for child in param}
    faults = [f"no {tag}" for tag in ("name-i18n", "type", "default", "units") if tag not in texts]
    if texts["visibility"] not in ("user", "developer") or texts["scope"] not in ("global", "idle", "plan", "maneuver"):
        faults.append("an unknown visibility or scope")
    if "values" in texts:
        following = [(each.tag, each.text) for each in param[list(texts).index("values") + 1:]]
        if texts["type"] != "string" or following[:1] != [("values-i18n", texts["values"])]:
            faults.append("values without values-i18n")
    if texts["type"].endswith(("integer", "real")):
        numbers = [*texts["default"].split(", "), texts.get("min", "0"), texts.get("max", "0")]
        faults += [f"'{text}' is no number" for text in numbers if not re.fullmatch(r"-?[\d.]+(e[-+]\d+)?", text)]
        if ("min" in texts) != ("max" in texts) and (texts["type"].startswith("list:") or "max" in texts):
            faults.append("only one bound")
    return [f"{param.get('name')}: {fault}" for fault in faults]


@offline
class Neptus(Case):
    def test_each_shipped_form_keeps_the_loaders_rules(self) -> None:
        for vessel in ("ntnu-otter-01", "lutra-shore"):
            for profile in ("Hardware", "Simulation"):
                self.lutra("-c", vessel, "-p", profile, "-X", "params")
                params = ElementTree.parse(self.folder / f"params/{vessel}.en_US.xml").findall("section/param")
                self.assertGreater(len(params), 50)
                self.assertEqual([fault for param in params for fault in form_faults(param)], [])

    def test_each_vessel_offers_the_same_maneuvers_with_what_their_loaders_need(self) -> None:
        point = "basePoint/point/coordinate"
        needs = {"Goto": ["finalPoint/point"], "Loiter": [point, "duration", "trajectory/radius"],
                 "StationKeeping": [point, "duration", "trajectory/radius", "popupDuration", "popupPeriod", "keepSafe"],
                 "FollowPath": [point], "Rows": [point], "RIPattern": [point], "CrossHatchPattern": [point],
                 "ScheduledGoto": ["finalPoint/point", "TravelZ"], "FollowTrajectory": [point],
                 "FollowSystem": ["system", "duration", "offsets[@xOffset][@yOffset][@zOffset]"],
                 "CommsRelay": ["startPoint/point", "sys_a", "sys_b", "duration", "move_threshold"],
                 "CompassCalibration": ["finalPoint/point", "pitch", "amplitude", "duration", "radius", "direction"]}
        for number in range(1, 5):
            offered = ElementTree.parse(ROOT / f"vehicles/ntnu-otter-0{number}.nvcl").findall(".//maneuver/*")
            self.assertEqual([maneuver.tag for maneuver in offered], list(needs))
            for maneuver in offered:
                paths = [*needs[maneuver.tag], "speed[@unit='m/s']", "annotation/implementation-class"]
                self.assertEqual([path for path in paths if maneuver.find(path) is None], [], maneuver.tag)

    def read_alike(self, log: Path) -> set[str]:
        """Checks that Neptus's codec and `lutra log export` find the same values, and gives the log's types."""
        exported = self.lines("log", "export", log, "--format", "jsonl")
        for read, message in zip(ImcJava(log).messages(), exported, strict=True):
            self.assertEqual(read, {"type": message["type"], "fields": message["fields"]})
        return {message["type"] for message in exported}

    def test_its_codec_reads_each_message_that_is_defined(self) -> None:
        (self.folder / "Data.lsf").write_bytes(every_message(ROOT))
        self.lutra("replay", "Data.lsf", "-c", "ntnu-otter-01", "-p", "Simulation", "--tasks", "Transports.Fragments",
                   "--out", "logged")
        self.assertEqual(self.read_alike(self.folder / "logged"), set(Samples(ROOT).messages))

    def test_no_message_of_our_own_has_an_id_that_it_knows(self) -> None:
        standard = {each.get("abbrev") for each in ElementTree.parse(ROOT / "imc/standard.xml").findall("message")}
        own = {name: int(each.attrib["id"]) for name, each in Samples(ROOT).messages.items() if name not in standard}
        self.assertIn("FailsafeState", own)
        self.assertEqual([name for name, number in own.items() if number in NEPTUS_IDS], [])

    def test_its_codec_reads_every_message_of_a_hunt(self) -> None:
        scenario = (ROOT / "etc/scenarios/fish-solo.ini").read_text().split("[Expectations]")[0]
        self.write("hunt.ini", scenario + "[Scenario]\nDuration = 60\n[Expectations]\ngroundings = 0\n")
        self.lutra("sim", "hunt.ini", "--out", "out")
        types = {name for data in self.folder.glob("out/**/Data.lsf.gz") for name in self.read_alike(data.parent)}
        self.assertLessEqual({"Statistics", "ConnectionStatistics", "FailsafeState", "HuntState"}, types)

    def generate(self, definitions: str, code: int = 0) -> str:
        """Runs the generator on a user's definitions, and gives what it says."""
        standard = ROOT / "imc/standard.xml"
        result = subprocess.run([sys.executable, ROOT / "cmake/generate_imc.py", "--standard", standard,
                                 "--extra", *sorted(set(ROOT.glob("imc/*.xml")) - {standard}),
                                 "--user", self.write("own.xml", f"<messages>{definitions}</messages>"),
                                 "--delivery", ROOT / "imc/delivery.ini", "--out", self.folder / "generated"],
                                capture_output=True, text=True)
        self.assertEqual(result.returncode, code, result.stderr)
        return result.stderr

    def test_our_own_definitions_draw_no_warning(self) -> None:
        self.assertEqual(self.generate(""), "")

    def test_a_users_definitions_are_completed_for_its_parser(self) -> None:
        self.assertEqual(self.generate("""
            <message id="3000" abbrev="Cell"><field abbrev="state" type="uint8_t" unit="Enumerated">
              <value id="0X10" abbrev="FULL"/></field></message>
            <message id="3001" abbrev="Pack"><field abbrev="cells" type="message-list" message-type="Cell"/></message>
            """), "")
        logged = ElementTree.fromstring((self.folder / "generated/tables.cpp").read_text().split("imc_xml")[1][1:-1])
        named = [*logged.iter("message"), *logged.iter("field"), *logged.iter("message-group")]
        self.assertEqual([each.get("abbrev") for each in named if "name" not in each.attrib], [])
        self.assertEqual([value.get("id") for value in logged.findall("message[@abbrev='Cell']//value")], ["16"])
        self.assertEqual([field.get("message-type") for field in logged.findall("message[@abbrev='Pack']/field")],
                         ["AcousticMessage"])
        messages = {message.get("abbrev") for message in logged.findall("message")}
        self.assertLessEqual({member.get("abbrev") for member in logged.iter("message-type")}, messages)

    def test_a_definition_that_it_could_not_read_is_refused_or_flagged(self) -> None:
        def message(field: str, values: str = "") -> str:
            return f'<message id="3000" abbrev="Cell"><field {field}>{values}</field></message>'

        def group(name: str, member: str) -> str:
            return (f'<message-groups><message-group abbrev="{name}"><message-type abbrev="{member}"/>'
                    "</message-group></message-groups>")

        for definitions, code, said in (
                (message('abbrev="a" type="uint8_t" unit="Bitfield" bitfield-def="Mask"'), 1, "bitfield-def Mask"),
                (message('abbrev="a" type="plaintext" unit="Enumerated"'), 1, "Cell.a is not a number"),
                (group("Cells", "Cell"), 1, "Cells lists Cell, which is not defined"),
                (group("Voltage", "Current"), 1, "Voltage has the name of a message"),
                (message('abbrev="a" type="uint32_t" unit="Bitfield"', '<value id="0x10000" abbrev="HOT"/>'), 0,
                 "warning: Cell.a names a bit above"),
                (message('abbrev="timestamp" type="fp64_t"'), 0, "warning: Cell.timestamp")):
            with self.subTest(said):
                self.assertRegex(self.generate(definitions, code), f"own.xml: .*{said}")
