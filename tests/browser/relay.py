"""A relay between two loopback ports, whose connections can be cut as a network would."""

import socket
import threading
from contextlib import suppress


class Relay:
    """Unless `passing` it takes no connection. Unless `answering` it loses the server's bytes.

    `rewrite` changes the browser's requests, as a proxy that is set up wrongly does.
    """

    def __init__(self, port, rewrite=lambda request: request):
        self._rewrite = rewrite
        self.port = port
        self.lost = 0
        self._sockets = []
        self.passing = self.answering = True
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{self._listener.getsockname()[1]}/"

    def __enter__(self):
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *_):
        self._sockets.append(self._listener)
        self.cut()

    def cut(self):
        sockets = self._sockets
        self._sockets = []
        for each in sockets:
            with suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)
            each.close()

    def _accept(self):
        with suppress(OSError):
            while True:
                near = self._listener.accept()[0]
                if not self.passing:
                    near.close()
                    continue
                far = socket.create_connection(("127.0.0.1", self.port))
                self._sockets += [near, far]
                for ends in ((near, far, False), (far, near, True)):
                    threading.Thread(target=self._pump, args=ends, daemon=True).start()

    def _pump(self, source, target, answers):
        with suppress(OSError):
            while data := source.recv(1 << 16):
                if answers and not self.answering:
                    self.lost += len(data)
                else:
                    target.sendall(data if answers else self._rewrite(data))
            target.shutdown(socket.SHUT_WR)
