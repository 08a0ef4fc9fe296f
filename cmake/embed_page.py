"""Bundles the shore station's page, and writes its files as one C++ source."""

import subprocess
import sys
import tempfile
from pathlib import Path

TYPES = {".html": "text/html; charset=utf-8", ".js": "text/javascript; charset=utf-8",
         ".css": "text/css; charset=utf-8", ".svg": "image/svg+xml"}


def literal(content: bytes) -> str:
    text = "".join(chr(byte) if 32 <= byte < 127 and chr(byte) not in '"\\?' else f"\\{byte:03o}" for byte in content)
    return f'{{"{text}", {len(content)}}}'


def main() -> None:
    esbuild, page, out = sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3])
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([esbuild, page / "main.tsx", "--bundle", "--minify", "--target=es2020", "--loader:.png=dataurl",
                        "--log-level=warning", f"--outdir={folder}"], check=True)
        files = [page / "index.html", page / "icon.svg", *sorted(Path(folder).iterdir())]
        rows = "".join(f'    {{"{file.name}", "{TYPES[file.suffix]}", {literal(file.read_bytes())}}},\n'
                       for file in files)
    out.write_text('#include "shore/page.hpp"\n\n#pragma GCC diagnostic ignored "-Woverlength-strings"\n\n'
                   "std::span<const lutra::shore::PageFile> lutra::shore::page_files() {\n"
                   f"  static constexpr PageFile files[]{{\n{rows}  }};\n  return files;\n}}\n")


if __name__ == "__main__":
    main()
