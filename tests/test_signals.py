"""`python -m netplace` cleans up after a signal and then dies of it, as the native command does."""

import signal
import subprocess
import sys
import time

import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no death by signal")


def signalled(folder, number, disposition):
    """A run that has got the signal while it waits for its network on standard input."""
    call = [sys.executable, "-m", "netplace", "embed", "-", "ring:n=5", "-q", "0.5", "--out", "out", "--quiet"]
    pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE}
    child = subprocess.Popen(call, cwd=folder, preexec_fn=lambda: signal.signal(number, disposition), **pipes)
    # The hidden folder shows that the run has begun.
    while child.poll() is None and not any(folder.iterdir()):
        time.sleep(0.01)
    child.send_signal(number)
    return child


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_the_command_cleans_up_and_dies_of_the_signal(tmp_path, name):
    number = signal.Signals[name]
    with signalled(tmp_path, number, signal.SIG_DFL) as child:
        assert (child.wait(timeout=30), child.stderr.read()) == (-number, b"")
    assert list(tmp_path.iterdir()) == []


def test_an_ignored_ctrl_c_stays_ignored(tmp_path):
    with signalled(tmp_path, signal.SIGINT, signal.SIG_IGN) as child:
        time.sleep(0.2)
        child.communicate(b"1 2\n2 3\n", timeout=30)
    assert child.returncode == 0
