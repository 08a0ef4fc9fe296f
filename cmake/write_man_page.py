"""Writes lutra's manual page from its own help. Usage: OUT.gz TAIL COMMAND..."""

import gzip
import re
import subprocess
import sys
from pathlib import Path
from typing import Iterator


def escaped(text: str) -> str:
    text = re.sub(r"[^\x00-\x7f]", lambda letter: f"\\[u{ord(letter[0]):04X}]", text.replace("\\", "\\e"))
    return "\\&" + text.replace("-", "\\-").replace("'", "\\(aq").replace("`", "\\(ga")


def entries(block: str) -> Iterator[tuple[str, str]]:
    """A name has the first 30 columns, or a line of its own. Further lines are indented."""
    for entry in re.split(r"\n(?=  \S)", block)[1:]:
        first, *rest = entry.splitlines()
        is_whole_line = len(first) > 30 and first[29] != " " or (bool(rest) and len(first) <= 30)
        name, about = (first, "") if is_whole_line else (first[:30], first[30:])
        yield name.strip(), " ".join(line.strip() for line in (about, *rest)).strip()


def describe(command: list[str], words: list[str]) -> Iterator[str]:
    text = subprocess.run([*command, *words, "--help"], capture_output=True, text=True, check=False).stdout
    head, *blocks = text.strip().split("\n\n")
    if not head:
        return
    yield f".SS {escaped(' '.join(['lutra', *words]))}"
    yield "\n.br\n".join(map(escaped, head.splitlines()))
    below = []
    for block in blocks:
        if block.startswith("Subcommands:"):
            below = [name for name, _ in entries(block)]
        elif block.startswith("Example"):
            yield ".PP\n.nf\n" + "\n".join(map(escaped, block.splitlines())) + "\n.fi"
        else:
            yield from (f".TP\n\\fB{escaped(name)}\\fR\n{escaped(about)}"
                        for name, about in entries(block) if not name.startswith("-h,"))
    for name in below:
        yield from describe(command, [*words, name])


def main() -> None:
    out, tail, *command = sys.argv[1:]
    version = subprocess.check_output([*command, "--version"], text=True).strip()
    lines = [f'.TH LUTRA 1 "" "{version}"', ".SH NAME", "lutra \\- run, simulate and look after uncrewed boats",
             ".SH COMMANDS", *describe(command, []), Path(tail).read_text()]
    Path(out).write_bytes(gzip.compress("\n".join(lines).encode(), mtime=0))


if __name__ == "__main__":
    main()
