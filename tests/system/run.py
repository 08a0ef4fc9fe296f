"""Runs the tests of the whole program, in a network namespace with only loopback where one can be made."""

import os
import subprocess
import sys
import unittest
from pathlib import Path

UNSHARE = ["unshare", "--net", "--mount", "--map-root-user"]


def main():
    os.environ["LUTRA"] = str(Path(sys.argv[1]).resolve())
    if "LUTRA_ISOLATED" in os.environ:
        subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    elif subprocess.run([*UNSHARE, "true"], capture_output=True).returncode == 0:
        path = os.environ["PATH"] + ":/usr/sbin:/sbin"
        os.execvpe("unshare", [*UNSHARE, sys.executable, *sys.argv], os.environ | {"LUTRA_ISOLATED": "1", "PATH": path})
    sys.dont_write_bytecode = True
    unittest.main(module=None, argv=["run.py", "discover", "-v", "-s", str(Path(__file__).parent), *sys.argv[2:]])


if __name__ == "__main__":
    main()
