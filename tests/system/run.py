"""Runs the tests of the whole program, in a network namespace with only loopback where one can be made."""

import argparse
import os
import subprocess
import sys
import threading
import unittest
from pathlib import Path

UNSHARE = ["unshare", "--net", "--mount", "--map-root-user"]


class GroupLoader(unittest.TestLoader):
    def __init__(self, group):
        super().__init__()
        self.group = group

    def getTestCaseNames(self, case):
        return super().getTestCaseNames(case) if self.group in (None, getattr(case, "group", "live")) else []


def watch_threads():
    """Gives a list of the threads that end by an exception, which unittest would let pass."""
    crashed, report = [], threading.excepthook

    def note(failure):
        crashed.append(failure.thread.name)
        report(failure)

    threading.excepthook = note
    return crashed


def main():
    parser = argparse.ArgumentParser(description=__doc__, epilog="Other flags are unittest's.", allow_abbrev=False)
    parser.add_argument("lutra", type=Path)
    parser.add_argument("--group", choices=("live", "offline", "alone"), help="by default all; see support.py")
    arguments, others = parser.parse_known_args()
    os.environ["LUTRA"] = str(arguments.lutra.resolve())
    if "LUTRA_ISOLATED" in os.environ:
        subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    elif subprocess.run([*UNSHARE, "true"], capture_output=True).returncode == 0:
        path = os.environ["PATH"] + ":/usr/sbin:/sbin"
        os.execvpe("unshare", [*UNSHARE, sys.executable, *sys.argv], os.environ | {"LUTRA_ISOLATED": "1", "PATH": path})
    sys.dont_write_bytecode = True
    crashed = watch_threads()
    result = unittest.main(module=None, argv=["run.py", "discover", "-v", "-s", str(Path(__file__).parent), *others],
                           testLoader=GroupLoader(arguments.group), exit=False).result
    if crashed:
        sys.exit(f"FAILED: an exception ended {', '.join(crashed)}")
    sys.exit(0 if result.wasSuccessful() and result.testsRun > 0 else 1)


if __name__ == "__main__":
    main()
