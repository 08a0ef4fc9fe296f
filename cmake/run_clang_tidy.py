"""Runs clang-tidy on the sources that have changed since the last green commit, or with --all on every one.

`.ci/linted` names that commit, so a new machine knows it too. A source has changed if it differs from that commit, or
if a header that it includes directly does. Sources that have passed on this machine since then are not checked again.

Nearly all of clang-tidy's time goes to the libraries' headers. So a folder's sources are checked together, as one file.
That also finds private names that would clash in a unity build.
"""

import argparse
import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LINTED = ROOT / ".ci/linted"
PASSED = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "lutra" / "clang-tidy"
INCLUDE = re.compile(r'#include "([^"]+)"')

Flags = tuple[str, ...]


def git(*words: str) -> str:
    return subprocess.check_output(["git", *words], cwd=ROOT, text=True, stderr=subprocess.DEVNULL)


def inputs_of(source: Path) -> list[Path]:
    folders = (source.parent, ROOT / "src", ROOT / "tests")
    headers = (folder / name for name in INCLUDE.findall(source.read_text()) for folder in folders)
    return [source, ROOT / ".clang-tidy", *(path.resolve() for path in headers if path.is_file())]


def mark_of(source: Path) -> Path:
    return PASSED / hashlib.sha256(b"\0".join(path.read_bytes() for path in inputs_of(source))).hexdigest()


def unchanged_files() -> set[Path]:
    """None, if the history lacks the last green commit."""
    try:
        commit = LINTED.read_text().strip()
        names = set(git("ls-tree", "-r", "--name-only", commit).splitlines())
        return {ROOT / name for name in names - set(git("diff", "--name-only", "--no-renames", commit).splitlines())}
    except (OSError, subprocess.CalledProcessError):
        return set()


def clang_flags(command: str) -> Flags:
    """Leaves out g++'s warnings and its precompiled header, neither of which clang knows."""
    words = shlex.split(command)
    flags = [word for word in words if word.startswith(("-D", "-I", "-std="))]
    return (*flags, *(f"-isystem{words[i + 1]}" for i, word in enumerate(words) if word == "-isystem"))


def find_sources(build: Path) -> dict[Path, Flags]:
    sources = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        file = Path(entry["file"])
        for source in map(Path, INCLUDE.findall(file.read_text())) if file.parent.name == "Unity" else [file]:
            if build not in source.parents:
                sources[source] = clang_flags(entry["command"])
    return sources


def check(sources: list[Path], flags: Flags) -> bool:
    marks = [mark_of(source) for source in sources]
    with tempfile.NamedTemporaryFile("w", suffix=".cpp") as unit:
        unit.writelines(f'#include "{source}"  // NOLINT(bugprone-suspicious-include)\n' for source in sources)
        unit.flush()
        result = subprocess.run(["clang-tidy-19", "--quiet", f"--config-file={ROOT}/.clang-tidy", unit.name, "--",
                                 *flags], capture_output=True, text=True, check=False)
    if result.returncode != 0:
        print(result.stdout or result.stderr, file=sys.stderr, flush=True)
        return False
    for mark in marks:
        mark.touch()
    return True


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("--all", action="store_true")
    parser.add_argument("--record", action="store_true", help="name HEAD in .ci/linted, if it passes and is clean")
    options = parser.parse_args()

    PASSED.mkdir(parents=True, exist_ok=True)
    unchanged = set() if options.all else unchanged_files()
    changed = {source: flags for source, flags in find_sources(options.build.resolve()).items()
               if not unchanged.issuperset(inputs_of(source))}
    groups: dict[tuple[Path, Flags], list[Path]] = defaultdict(list)
    for source, flags in sorted(changed.items()):
        if options.all or not mark_of(source).exists():
            # A user's files need not fit together.
            groups[source if ROOT / "user" in source.parents else source.parent, flags].append(source)
    print(f"clang-tidy: {sum(map(len, groups.values()))} sources", file=sys.stderr, flush=True)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        if not all(list(pool.map(check, groups.values(), (flags for _, flags in groups)))):
            return 1
    if options.record and changed and not git("status", "--porcelain"):
        LINTED.write_text(git("rev-parse", "HEAD"))
        print("clang-tidy: commit .ci/linted, so that no other machine checks these sources again", file=sys.stderr)
    return 0


if __name__ == "__main__":
    sys.exit(main())
