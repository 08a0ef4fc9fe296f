"""Generates one C++ header for each IMC message, the tables that describe them all, and the merged IMC.xml."""

import argparse
import configparser
import copy
import re
import sys
import xml.etree.ElementTree as ElementTree
from pathlib import Path
from xml.etree.ElementTree import Element

# IMC's name for a type: its C++ type and its FieldType.
TYPES = {
    "int8_t": ("std::int8_t", "i8"), "uint8_t": ("std::uint8_t", "u8"),
    "int16_t": ("std::int16_t", "i16"), "uint16_t": ("std::uint16_t", "u16"),
    "int32_t": ("std::int32_t", "i32"), "uint32_t": ("std::uint32_t", "u32"),
    "int64_t": ("std::int64_t", "i64"), "fp32_t": ("float", "f32"), "fp64_t": ("double", "f64"),
    "plaintext": ("std::string", "text"), "rawdata": ("Bytes", "raw"),
    "message": ("Any", "message"), "message-list": ("std::vector<Any>", "message_list"),
}
RESERVED = set(
    "and assert break class continue else for if not or return try while "
    "auto bool case catch char const default delete do double enum explicit export extern false float friend goto "
    "inline int long namespace new operator private protected public register short signed static struct switch "
    "template this throw true union unsigned using virtual void volatile xor linux unix errno "
    "message_id message_type".split())
SHARED_SECTIONS = ("enumerations", "bitfields", "message-groups")
# The fields of a packet's header. Neptus gives them the value of a message's own field of the same name.
HEADER_FIELDS = ("sync", "mgid", "size", "timestamp", "src", "src_ent", "dst", "dst_ent")
# Neptus's codec, IMCJava 5.90.2, has a class for each message of IMC 5.4.31 below this id, except the newer ones.
NEPTUS_END_ID, NEWER_THAN_NEPTUS = 911, (21, 217, 364, 878)
BANNER = "// Generated from the IMC definitions. Do not edit.\n"


class DefinitionError(Exception):
    """The definitions contradict themselves, or use something that IMC lacks."""


def identifier(name: str) -> str:
    name = re.sub(r"\W", "_", name.lower())
    return f"{name}_" if name in RESERVED else f"n{name}" if name[0].isdigit() else name


def snake_case(name: str) -> str:
    return re.sub(r"(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", "_", name).lower()


def camel_case(name: str) -> str:
    return "".join(word[:1].upper() + word[1:] for word in name.split("_"))


def required(element: Element, attribute: str) -> str:
    if attribute not in element.attrib:
        raise DefinitionError(f"<{element.tag}> {element.get('abbrev', '')} lacks its '{attribute}'")
    return element.attrib[attribute]


def number_in(text: str) -> float:
    return int(text, 16) if text.lower().startswith("0x") else float(text)


def named_values(element: Element) -> list[tuple[str, int]]:
    return [(required(value, "abbrev"), int(required(value, "id"), 0)) for value in element.findall("value")]


def values_of(root: Element, field: Element) -> list[tuple[str, int]]:
    """A field's named values, which are its own or those of a shared definition."""
    shared = root.find(f"*/def[@abbrev='{field.get('enum-def', field.get('bitfield-def'))}']")
    return named_values(field if shared is None else shared)


def abbreviations(parent: Element, path: str) -> set[str]:
    return {required(element, "abbrev") for element in parent.findall(path)}


def add_definitions(root: Element, extra: Element, first_id: int) -> None:
    for name in SHARED_SECTIONS:
        section = root.find(name)
        if section is None:
            section = ElementTree.SubElement(root, name)
        section.extend(extra.findall(f"{name}/*"))
    known = {int(required(message, "id")): required(message, "abbrev") for message in root.findall("message")}
    for message in extra.findall("message"):
        number, name = int(required(message, "id")), required(message, "abbrev")
        if not first_id <= number < 0xFFFF:
            raise DefinitionError(f"{name} has id {number}; ids in this file go from {first_id} to 65534")
        if first_id == 0 and known.get(number) == name:
            continue  # A complete IMC.xml may bring its own copy.
        if number in known or name in known.values():
            raise DefinitionError(f"the id or name of {name} ({number}) is taken by {known.get(number, name)}")
        for field in message.findall("field"):
            if required(field, "type") not in TYPES:
                raise DefinitionError(f"{name}.{required(field, 'abbrev')} has a type that is none of {list(TYPES)}")
        known[number] = name
        root.append(message)


def complete_for_neptus(extra: Element) -> None:
    """Neptus opens no log whose definitions lack a name, or spell a number as Java does not."""
    for element in extra.iter():
        if element.tag in ("message", "field", "message-group"):
            element.set("name", element.get("name", required(element, "abbrev")))
        if element.tag == "message":
            element.set("id", str(int(required(element, "id"))))
        if element.tag == "value" and not re.fullmatch(r"0x[0-9a-fA-F]+", required(element, "id")):
            element.set("id", str(int(element.attrib["id"], 0)))


def check_field_for_neptus(root: Element, field: Element, place: str) -> None:
    unit = field.get("unit", "")
    if unit.lower() in ("enumerated", "bitfield", "bitmask", "rad", "rad/s") and "_t" not in field.attrib["type"]:
        raise DefinitionError(f"{place} is not a number, so Neptus could not read it with the unit {unit}")
    for attribute, section in (("enum-def", "enumerations"), ("bitfield-def", "bitfields")):
        if attribute in field.attrib and field.get(attribute) not in abbreviations(root, f"{section}/def"):
            raise DefinitionError(f"{place} has the {attribute} {field.get(attribute)}, which is not defined, "
                                  "so Neptus could open no log")


def check_for_neptus(root: Element, extra: Element, path: Path) -> None:
    """Checks one file's definitions, once those of all files are in `root`."""
    messages = abbreviations(root, "message")
    for group in extra.findall("message-groups/message-group"):
        name = group.attrib["abbrev"]
        if name in messages:
            raise DefinitionError(f"the group {name} has the name of a message, which Neptus could then not read")
        if missing := abbreviations(group, "message-type") - messages:
            raise DefinitionError(f"the group {name} lists {min(missing)}, which is not defined, "
                                  "so Neptus could open no log")
    for message in extra.findall("message"):
        for field in message.findall("field"):
            place = f"{message.attrib['abbrev']}.{field.attrib['abbrev']}"
            check_field_for_neptus(root, field, place)
            if field.attrib["abbrev"] in HEADER_FIELDS:
                print(f"{path}: warning: {place} has the name of a field of IMC's header, "
                      "which Neptus overwrites with it; rename it", file=sys.stderr)
            if field.get("unit") == "Bitfield" and any(bits > 0xFFFF for _, bits in values_of(root, field)):
                print(f"{path}: warning: {place} names a bit above the lowest 16, which Neptus does not show; "
                      "split the field", file=sys.stderr)


def merge(standard: Path, extras: list[Path], users: list[Path]) -> Element:
    path = standard
    try:
        root = ElementTree.parse(path).getroot()
        added = {}
        for path in extras + users:
            added[path] = ElementTree.parse(path).getroot()
            complete_for_neptus(added[path])
            add_definitions(root, added[path], 3000 if path in users else 0)
        for path, extra in added.items():
            check_for_neptus(root, extra, path)
    except (DefinitionError, ElementTree.ParseError, OSError, ValueError) as error:
        sys.exit(f"{path}: {error}")
    return root


def as_logged(root: Element) -> Element:
    """The definitions for a log, whose lists hold our own messages inside wrappers; see src/logs/list_wrapping.hpp."""
    logged = copy.deepcopy(root)
    wrapped = {m.attrib["abbrev"] for m in root.findall("message")
               if int(m.attrib["id"]) >= NEPTUS_END_ID or int(m.attrib["id"]) in NEWER_THAN_NEPTUS}
    mixed = {group.attrib["abbrev"] for group in root.findall("message-groups/message-group")
             if abbreviations(group, "message-type") & wrapped}
    for field in logged.findall("message/field[@type='message-list']"):
        if field.get("message-type") in wrapped:
            field.set("message-type", "AcousticMessage")
        elif field.get("message-type") in mixed:
            del field.attrib["message-type"]
    return logged


def xml_text(root: Element) -> str:
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, encoding="unicode")}\n'


def enumeration(name: str, base: str, values: list[tuple[str, int]]) -> str:
    return f"enum class {name} : {base} {{ {', '.join(f'{identifier(n)} = {v}' for n, v in values)} }};"


def bitfield(name: str, base: str, values: list[tuple[str, int]]) -> str:
    bits = ", ".join(f"{identifier(n)} = {v:#x}" for n, v in values)
    return f"struct {name} {{ static constexpr {base} {bits}; }};"


def shared_header(root: Element) -> str:
    def base(definition: Element) -> str:
        users = [f.attrib["type"] for f in root.iter("field")
                 if definition.attrib["abbrev"] in (f.get("enum-def"), f.get("bitfield-def"))]
        return TYPES[users[0] if users else "uint32_t"][0]

    lines = [enumeration(d.attrib["abbrev"], base(d), named_values(d)) for d in root.findall("enumerations/def")]
    lines += [bitfield(d.attrib["abbrev"], base(d), named_values(d)) for d in root.findall("bitfields/def")]
    body = "\n".join(lines)
    return f"{BANNER}#pragma once\n#include <cstdint>\n\nnamespace lutra::imc {{\n{body}\n}}\n"


def member(field: Element, message_name: str) -> str:
    name, kind, values = identifier(field.attrib["abbrev"]), TYPES[field.attrib["type"]][0], named_values(field)
    nested, declaration = camel_case(field.attrib["abbrev"]), ""
    if nested == message_name:
        nested += "Value"
    initial = f"{number_in(field.attrib['value']):.17g}" if "value" in field.attrib else ""
    if values and field.get("unit") == "Bitfield":
        declaration = f"  {bitfield(nested, kind, values)}\n"
    elif values:
        declaration, kind = f"  {enumeration(nested, kind, values)}\n", nested
    elif "enum-def" in field.attrib:
        kind = f"imc::{field.attrib['enum-def']}"
    about = " ".join(field.get("name", name).split()) + (f" ({field.attrib['unit']})" if "unit" in field.attrib else "")
    return f"{declaration}  {kind} {name}{{{initial and f'static_cast<{kind}>({initial})'}}};  ///< {about}\n"


def message_header(message: Element) -> str:
    name = message.attrib["abbrev"]
    about = " ".join(message.findtext("description", name).split()).rstrip("\\")
    members = "".join(member(field, name) for field in message.findall("field"))
    return (f'{BANNER}#pragma once\n#include "imc/message.hpp"\n#include "imc/shared_values.hpp"\n\n'
            f"namespace lutra::imc {{\n/// {about}\nstruct {name} {{\n"
            f"  static constexpr std::uint16_t message_id = {message.attrib['id']};\n"
            f"  static const MessageType message_type;\n{members}}};\n}}\n")


def delivery(message: Element, words: list[str]) -> str:
    names = [field.attrib["abbrev"] for field in message.findall("field")]
    keys = [names.index(word.removeprefix("key=")) for word in words if word.startswith("key=")]
    flags = ("state" in words, "state" in words or "onboard" in words, "retained" in words, "lease" in words)
    return f"{{{', '.join(str(flag).lower() for flag in flags)}, {keys[0] if keys else -1}}}"


def message_table(root: Element, message: Element, words: list[str]) -> str:
    name, text, rows = message.attrib["abbrev"], "", []
    for index, field in enumerate(message.findall("field")):
        values = values_of(root, field) if field.get("unit") == "Enumerated" else []
        if values:
            listed = ", ".join(f'{{"{n}", {v}}}' for n, v in values)
            text += f"constexpr NamedValue {name}_{index}[] = {{{listed}}};\n"
        rows.append(f'{{"{field.attrib["abbrev"]}", FieldType::{TYPES[field.attrib["type"]][1]}, '
                    f'offsetof({name}, {identifier(field.attrib["abbrev"])}), "{field.get("unit", "")}", '
                    f'{f"{name}_{index}" if values else "{}"}}}')
    if rows:
        text += f"constexpr Field {name}_fields[] = {{{', '.join(rows)}}};\n"
    fields = f"{name}_fields" if rows else "{}"
    return text + (f'constinit const MessageType {name}::message_type{{{message.attrib["id"]}, "{name}", '
                   f'{fields}, {delivery(message, words)}, layout_of<{name}>({fields})}};\n')


def tables(root: Element, xml: str, deliveries: configparser.SectionProxy) -> str:
    messages = root.findall("message")
    includes = "".join(f'#include "imc/msg/{snake_case(m.attrib["abbrev"])}.hpp"\n' for m in messages)
    body = "".join(message_table(root, m, deliveries.get(m.attrib["abbrev"], "").split()) for m in messages)
    listed = ", ".join(f"&{m.attrib['abbrev']}::message_type" for m in messages)
    is_in_neptus = " && ".join([f"id < {NEPTUS_END_ID}", *(f"id != {number}" for number in NEWER_THAN_NEPTUS)])
    return (f'{BANNER}#include <cstddef>\n#include "imc/neptus_classes.hpp"\n#include "imc/schema.hpp"\n{includes}\n'
            f'#pragma GCC diagnostic ignored "-Woverlength-strings"\nnamespace lutra::imc {{\n{body}\n'
            f"std::span<const MessageType* const> built_in_types() {{\n"
            f"  static constexpr const MessageType* all[] = {{{listed}}};\n  return all;\n}}\n"
            f"bool has_class_in_neptus(std::uint16_t id) {{ return {is_in_neptus}; }}\n"
            f'std::string_view standard_version() {{ return "{root.get("version", "")}"; }}\n'
            f'std::string_view built_in_xml() {{ return R"imc_xml({xml})imc_xml"; }}\n}}\n')


def write_if_changed(path: Path, text: str) -> None:
    """Leaves an unchanged file's time alone, so that only the users of a changed message are compiled again."""
    if not path.exists() or path.read_text(encoding="utf-8") != text:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--standard", type=Path, required=True)
    parser.add_argument("--extra", type=Path, nargs="*", default=[])
    parser.add_argument("--user", type=Path, nargs="*", default=[])
    parser.add_argument("--delivery", type=Path, nargs="+", required=True)
    parser.add_argument("--out", type=Path, required=True)
    arguments = parser.parse_args()

    root = merge(arguments.standard, arguments.extra, arguments.user)
    deliveries = configparser.ConfigParser()
    deliveries.read(arguments.delivery, encoding="utf-8-sig")
    for message in root.findall("message"):
        write_if_changed(arguments.out / "msg" / f"{snake_case(message.attrib['abbrev'])}.hpp", message_header(message))
    write_if_changed(arguments.out / "shared_values.hpp", shared_header(root))
    write_if_changed(arguments.out / "tables.cpp", tables(root, xml_text(as_logged(root)), deliveries["Delivery"]))
    write_if_changed(arguments.out / "IMC.xml", xml_text(root))


if __name__ == "__main__":
    main()
