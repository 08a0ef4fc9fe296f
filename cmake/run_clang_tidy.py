"""Runs clang-tidy on the sources that have not passed it as they now are.

A source is known by a digest of itself, the project's headers that it includes directly, and the checks. The digests
that passed are kept outside the checkout, so that a fresh clone on the same machine starts warm.
"""

import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PASSED = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "lutra" / "clang-tidy"


def digest(source: Path) -> str:
    text = source.read_bytes()
    parts = [text, (ROOT / ".clang-tidy").read_bytes()]
    for name in re.findall(r'#include "([^"]+)"', text.decode()):
        places = (folder / name for folder in (source.parent, ROOT / "src", ROOT / "tests"))
        parts += [path.read_bytes() for path in places if path.is_file()]
    return hashlib.sha256(b"\0".join(parts)).hexdigest()


def clang_flags(command: str) -> list[str]:
    """Leaves out g++'s warnings and its precompiled header, neither of which clang knows."""
    words = shlex.split(command)
    flags = [word for word in words if word.startswith(("-D", "-I", "-std="))]
    return flags + [f"-isystem{words[i + 1]}" for i, word in enumerate(words) if word == "-isystem"]


def check(source: Path, command: str) -> bool:
    mark = PASSED / digest(source)
    result = subprocess.run(["clang-tidy-19", "--quiet", str(source), "--", *clang_flags(command)],
                            capture_output=True, text=True, check=False)
    if result.returncode == 0:
        mark.touch()
    else:
        print(result.stdout or result.stderr, file=sys.stderr, flush=True)
    return result.returncode == 0


def main() -> int:
    build = Path(sys.argv[1]).resolve()
    entries = json.loads((build / "compile_commands.json").read_text())
    commands = {Path(entry["file"]): entry["command"] for entry in entries}
    PASSED.mkdir(parents=True, exist_ok=True)
    changed = [path for path in commands if build not in path.parents and not (PASSED / digest(path)).exists()]
    print(f"clang-tidy: {len(changed)} changed sources", file=sys.stderr, flush=True)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(lambda path: check(path, commands[path]), changed))
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
