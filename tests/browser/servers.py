"""A server in a process of its own, on loopback."""

import socket
import subprocess
import sys
import tempfile
import time
import urllib.request

# A proxy in the environment must not be asked for loopback.
_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def eventually(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline, "It never came to pass"
        time.sleep(0.01)


class Process:
    """A web server that `command` starts on `port`."""

    alive_at = "liveness"

    def __init__(self, command, port, cwd=None, environment=None):
        self.port = port
        self.url = f"http://127.0.0.1:{port}/"
        self._log = tempfile.TemporaryFile("a+", encoding="utf-8")  # noqa: SIM115
        self.process = subprocess.Popen(
            command, stdout=self._log, stderr=subprocess.STDOUT, cwd=cwd, env=environment
        )

    def __enter__(self):
        # A fresh install first compiles everything that it imports.
        deadline = time.monotonic() + 300
        while time.monotonic() < deadline and self.process.poll() is None:
            try:
                with _DIRECT.open(self.url + self.alive_at, timeout=5):
                    return self
            except OSError:
                time.sleep(0.1)
        log = self.log
        self.__exit__()
        raise RuntimeError(f"The server did not start:\n{log}")

    def __exit__(self, *_):
        self.process.terminate()
        try:
            self.process.wait(20)
        finally:
            self.process.kill()
            self._log.close()

    @property
    def log(self):
        self._log.seek(0)
        return self._log.read()


class Server(Process):
    """The dashboard."""

    def __init__(
        self, *flags, port=None, command=(sys.executable, "-m", "nullsector_app"), cwd=None
    ):
        port = port or free_port()
        super().__init__([*command, "--no-browser", "--port", str(port), *flags], port, cwd)
