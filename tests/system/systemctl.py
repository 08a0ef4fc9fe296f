"""Stands for systemctl on a test's computer, since systemd cannot run without privileges.

It runs the packaged unit's ExecStart with its EnvironmentFile, and waits for READY=1 as Type=notify does. If there is a
script /etc/hooks/before-VERB or after-VERB, it runs that once.
"""

import fcntl
import os
import sys

PID_FILE = "/etc/service.pid"


def settings(path):
    with open(path) as file:
        return dict(line.rstrip("\n").split("=", 1) for line in file if "=" in line and line[0] != "#")


def hook(name):
    if os.path.exists(path := f"/etc/hooks/{name}"):
        os.rename(path, path + ".done")
        os.system(f"sh {path}.done >{path}.txt 2>&1")


def main_pid():
    """The service inherits a lock on the file, and so holds it for as long as it lives."""
    with open(PID_FILE, "a+") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
            return 0
        except BlockingIOError:
            file.seek(0)
            return int(file.read() or 0)


def start(unit):
    import socket
    import subprocess
    if main_pid():
        return
    values = {key: value.strip('"') for key, value in settings(unit["EnvironmentFile"]).items()}
    words = []
    for word in unit["ExecStart"].split()[1:]:
        words += [values[word[2:-1]]] if word[:2] == "${" else values[word[1:]].split() if word[0] == "$" else [word]
    os.makedirs(unit["WorkingDirectory"], exist_ok=True)
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as notices, open(PID_FILE, "w") as lock:
        notices.bind("\0notify")
        notices.settimeout(0.1)
        fcntl.flock(lock, fcntl.LOCK_EX)
        journal = open("/etc/journal.txt", "a")
        environment = {"NOTIFY_SOCKET": "@notify", "WATCHDOG_USEC": unit["WatchdogSec"] + "000000"}
        service = subprocess.Popen(["/etc/bin/lutra", *words], cwd=unit["WorkingDirectory"], pass_fds=[lock.fileno()],
                                   env=environment, stdin=subprocess.DEVNULL, stdout=journal, stderr=journal,
                                   start_new_session=True, umask=int(unit["UMask"], 8))
        lock.write(str(service.pid))
        while service.poll() is None:
            try:
                if notices.recv(99) == b"READY=1":
                    return
            except TimeoutError:
                pass
    sys.exit("Job for lutra.service failed")


def stop():
    if pid := main_pid():
        os.kill(pid, 15)
        with open(PID_FILE) as file:
            fcntl.flock(file, fcntl.LOCK_SH)


def main(verb):
    hook(f"before-{verb}")
    if verb == "show":
        pid = main_pid()
        print(f"MainPID={pid}\nExecStart={{ path=/etc/bin/lutra ; argv[]=lutra }}\nLoadState=loaded\n"
              f"ActiveState={'active' if pid else 'inactive'}\nUnitFileState=enabled")
    else:
        {"start": lambda: start(settings("/etc/lutra.service")), "stop": stop}[verb]()
    hook(f"after-{verb}")


if __name__ == "__main__":
    main(sys.argv[1])
