"""Writes small S-57 cells and updates, by part 3 of the standard and the ENC product specification."""
import struct

INSERT, DELETE, MODIFY = 1, 2, 3
POINT, NODE, EDGE = 110, 120, 130

FORMATS = {
    "DSID": ("RCNM!RCID!EXPP!INTU!DSNM!EDTN!UPDN!UADT!ISDT!STED!PRSP!PSDN!PRED!PROF!AGEN!COMT",
             "b11,b14,2b11,3A,2A(8),R(4),b11,2A,b11,b12,A"),
    "DSSI": ("DSTR!AALL!NALL!NOMR!NOCR!NOGR!NOLR!NOIN!NOCN!NOED!NOFA", "3b11,8b14"),
    "DSPM": ("RCNM!RCID!HDAT!VDAT!SDAT!CSCL!DUNI!HUNI!PUNI!COUN!COMF!SOMF!COMT", "b11,b14,3b11,b14,4b11,2b14,A"),
    "VRID": ("RCNM!RCID!RVER!RUIN", "b11,b14,b12,b11"),
    "VRPC": ("VPUI!VPIX!NVPT", "b11,2b12"),
    "VRPT": ("*NAME!ORNT!USAG!TOPI!MASK", "B(40),4b11"),
    "SGCC": ("CCUI!CCIX!CCNC", "b11,2b12"),
    "SG2D": ("*YCOO!XCOO", "2b24"),
    "SG3D": ("*YCOO!XCOO!VE3D", "3b24"),
    "FRID": ("RCNM!RCID!PRIM!GRUP!OBJL!RVER!RUIN", "b11,b14,2b11,2b12,b11"),
    "FOID": ("AGEN!FIDN!FIDS", "b12,b14,b12"),
    "ATTF": ("*ATTL!ATVL", "b12,A"),
    "FSPC": ("FSUI!FSIX!NSPT", "b11,2b12"),
    "FSPT": ("*NAME!ORNT!USAG!MASK", "B(40),3b11"),
}
CLASSES = {"BRIDGE": 11, "BUISGL": 12, "CBLOHD": 21, "DEPARE": 42, "LNDARE": 71, "LNDMRK": 74, "LOGPON": 80,
           "MARCUL": 82, "MIPARE": 83, "OBSTRN": 86, "OSPARE": 88, "PIPSOL": 94, "RESARE": 112, "SOUNDG": 129,
           "UWTROC": 153, "WRECKS": 159, "M_COVR": 302, "unknown": 9999}
ATTRIBUTES = {"CATBRG": 9, "CATCOV": 18, "CATREA": 56, "CATWRK": 71, "DRVAL1": 87, "OBJNAM": 116, "QUASOU": 125,
              "RESTRN": 131, "VALSOU": 179, "VERCLR": 181, "WATLEV": 187}


def record(fields, kind=" D     ", extra="   "):
    directory = area = b""
    for tag, data in fields:
        directory += f"{tag}{len(data) + 1:06}{len(area):06}".encode()
        area += data + b"\x1e"
    start = 25 + len(directory)
    size = start + len(area)
    return f"{size if size < 100000 else 0:05}{kind}{start:05}{extra}6604".encode() + directory + b"\x1e" + area


def control(tag, instruction, index, count):
    return tag, struct.pack("<BHH", instruction, index, count)


def places(*points):
    """Each is (lat, lon), or (lat, lon, depth) for soundings."""
    data = b"".join(struct.pack("<i", round(value * scale)) for point in points
                    for value, scale in zip(point, (1e7, 1e7, 10)))
    return "SG3D" if len(points[0]) == 3 else "SG2D", data


def ends(*nodes):
    return "VRPT", b"".join(struct.pack("<BI4B", NODE, node, 255, 255, end, 255) for end, node in enumerate(nodes, 1))


def parts(kind, *numbers):
    return "FSPT", b"".join(struct.pack("<BI3B", kind, number, 1, 1, 255) for number in numbers)


def vector(kind, number, *fields, version=1, instruction=INSERT):
    return [("VRID", struct.pack("<BIHB", kind, number, version, instruction)), *fields]


def feature(number, name, primitive, *fields, version=1, instruction=INSERT, **attributes):
    values = b"".join(struct.pack("<H", ATTRIBUTES[key]) + f"{value}\x1f".encode() for key, value in attributes.items())
    return [("FRID", struct.pack("<BIBBHHB", 100, number, primitive, 2, CLASSES[name], version, instruction)),
            ("FOID", struct.pack("<HIH", 1, number, 1)), *([("ATTF", values)] if values else []), *fields]


def ring(number, south, west, north, east):
    """A node and an edge of that number, round a box."""
    return [vector(NODE, number, places((south, west))),
            vector(EDGE, number, ends(number, number), places((north, west), (north, east), (south, east)))]


def cell(records, update=0, name="ZZ5LUTRA"):
    identity = (struct.pack("<BIBB", 10, 1, 2 if update else 1, 5)
                + f"{name}.{update:03}\x1f1\x1f{update}\x1f202605012026050103.1\x01\x1f2.0\x1f".encode()
                + struct.pack("<BH", 2 if update else 1, 1) + b"\x1f")
    heads = [[("DSID", identity), ("DSSI", struct.pack("<3B8I", 2, 1, 1, 0, 0, len(records), 0, 0, 0, 0, 0))]]
    if not update:
        heads.append([("DSPM", struct.pack("<BI3BI4B2I", 20, 1, 2, 17, 23, 10000, 1, 1, 1, 1, 10 ** 7, 10) + b"\x1f")])
    used = {tag for fields in heads + records for tag, _ in fields}
    described = [("0000", b"0000;&   \x1f"), ("0001", b"0500;&   Record\x1f\x1f(b12)")]
    described += [(tag, f"{2 if names[0] == '*' else 1}600;&   {tag}\x1f{names}\x1f({formats})".encode())
                  for tag, (names, formats) in FORMATS.items() if tag in used]
    return record(described, "3LE1 09", " ! ") + b"".join(
        record([("0001", struct.pack("<H", number)), *fields]) for number, fields in enumerate(heads + records, 1))
