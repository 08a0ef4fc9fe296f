"""Checks that each folder includes only what its lutra_part() declares, and that those lie below it."""

import re
import sys
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import Iterator

TASK_FLOOR = 5
PLAIN_FLOOR = 2
REACHES_PAST_CONTEXT = re.compile(r"std::j?thread|std::async|sleep_(for|until)|_clock::now|::socket\(|random_device")
RAW_STRING = re.compile(r'R"\(.*?\)"', re.DOTALL)
SLOW_LIBRARIES = re.compile(r"#include <(boost/|Eigen/|nlohmann/json\.hpp)")


@dataclass
class Part:
    name: str
    folder: Path
    floor: int
    uses: list[str]


def find_parts(root: Path) -> dict[str, Part]:
    parts = {}
    for pattern in ("src/**/CMakeLists.txt", "programs/*/CMakeLists.txt", "user/CMakeLists.txt"):
        for path in sorted(root.glob(pattern)):
            for name, floor, rest in re.findall(r"lutra_part\((\w+)\s+FLOOR (\d+)([^)]*)\)", path.read_text()):
                uses = re.search(r"USES((?:\s+[a-z_]+)+)", rest)
                parts[name] = Part(name, path.parent, int(floor), uses[1].split() if uses else [])
    return parts


def check_declarations(parts: dict[str, Part]) -> Iterator[str]:
    for part in parts.values():
        for used in (parts[name] for name in part.uses):
            if used.floor > part.floor:
                yield f"{part.folder}: floor {part.floor} may not use {used.name} on floor {used.floor}"
            if part.floor == TASK_FLOOR and (used.floor == TASK_FLOOR or used.name == "platform"):
                yield f"{part.folder}: tasks may use neither each other nor platform, as with {used.name}"
    try:
        TopologicalSorter({name: part.uses for name, part in parts.items()}).prepare()
    except CycleError as error:
        yield f"these use each other in a cycle: {' -> '.join(error.args[1])}"


def check_file(path: Path, part: Part) -> Iterator[str]:
    code = RAW_STRING.sub(lambda text: "\n" * text[0].count("\n"), path.read_text(encoding="utf-8"))
    is_shared_header = path.suffix == ".hpp" and part.name != "platform" and "this library's sources only" not in code
    for number, line in enumerate(code.splitlines(), 1):
        included = re.match(r'\s*#\s*include "([^"/]+)/', line)
        if included and included[1] not in (part.name, *part.uses):
            yield f"{path}:{number}: includes from {included[1]}, which is not among the USES of {part.name}"
        if (part.floor <= PLAIN_FLOOR or part.floor == TASK_FLOOR) and REACHES_PAST_CONTEXT.search(line):
            yield f"{path}:{number}: threads, clocks and sockets belong behind the task's context"
        if is_shared_header and SLOW_LIBRARIES.search(line):
            yield f"{path}:{number}: this library is too slow to compile for a header"


def main() -> int:
    parts = find_parts(Path(sys.argv[1] if len(sys.argv) > 1 else "."))
    problems = list(check_declarations(parts))
    for part in parts.values():
        for path in sorted(part.folder.rglob("*.[ch]pp")):
            if not path.stem.endswith("_test"):
                problems += check_file(path, part)
    for problem in problems:
        print(problem, file=sys.stderr)
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
