"""The parent of a host. It runs no plugin code, so it can always clean up.

A solver in native code may hold the interpreter's lock for ever, and so cannot be trusted to
notice that the driver was killed.
"""

import contextlib
import ctypes
import os
import shutil
import subprocess
import sys
import threading
import time
from pathlib import Path

import psutil

from compare.runs.isolation.tree import is_alive, kill_descendants

LOG_LIMIT_BYTES = 2**20
SIGNAL_OFFSET = 128
_PR_SET_CHILD_SUBREAPER = 36


def python_command(module: str, *arguments: str) -> list[str]:
    """Call `main(*arguments)` of a sibling module in a new interpreter with this import path.

    Unlike multiprocessing's spawn, this never imports the user's script again.
    """
    path = [str(Path(entry).absolute()) for entry in sys.path]
    code = (
        f"import sys; sys.path[:] = {path!a}; "
        f"from {__package__}.{module} import main; main(*sys.argv[1:])"
    )
    return [sys.executable, "-u", "-c", code, *arguments]


def main(driver_pid: str, scratch: str, log: str) -> None:
    if sys.platform == "linux":
        # Orphans then come to this process instead of init, so not even a daemon gets away.
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    try:
        driver = psutil.Process(int(driver_pid))
        host = subprocess.Popen(python_command("host"), stderr=subprocess.PIPE)
        assert host.stderr
        copier = threading.Thread(target=_copy, args=(host.stderr.fileno(), log), daemon=True)
        copier.start()
        threading.Thread(target=_kill_when_gone, args=(driver, host), daemon=True).start()
        code = host.wait()
    finally:
        kill_descendants(psutil.Process())
        shutil.rmtree(scratch, ignore_errors=True)
    _reap_orphans()
    copier.join(timeout=1)
    # As a shell does: death by signal n is the exit code 128 + n.
    os._exit(SIGNAL_OFFSET - code if code < 0 else code)


def _kill_when_gone(driver: psutil.Process, host: "subprocess.Popen[bytes]") -> None:
    while is_alive(driver):
        time.sleep(0.2)
    kill_descendants(psutil.Process())
    host.kill()


def _reap_orphans() -> None:
    if sys.platform == "linux":
        with contextlib.suppress(ChildProcessError):
            while os.waitpid(-1, os.WNOHANG)[0]:
                pass


def _copy(output: int, log: str) -> None:
    """Drain the host's output, so that it never blocks, and keep the start of it."""
    has_room = bool(log)
    while chunk := os.read(output, 2**16):
        has_room = has_room and append_to_log(Path(log), chunk)


def append_to_log(log: Path, chunk: bytes) -> bool:
    """Whether the log can take more."""
    try:
        log.parent.mkdir(parents=True, exist_ok=True)
        with log.open("ab") as file:
            if file.tell() < LOG_LIMIT_BYTES:
                file.write(chunk)
                if file.tell() >= LOG_LIMIT_BYTES:
                    file.write(b"\n[The log is full; further output is dropped.]\n")
            return file.tell() < LOG_LIMIT_BYTES
    except OSError:
        return False
