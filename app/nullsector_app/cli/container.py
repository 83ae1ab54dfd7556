"""The Docker image's entry point and health check.

`python -m nullsector_app.cli.container start WORDS` is `nullsector WORDS`, except that a server
listens on every address and opens no browser. With `health` it asks that server if it is alive.
"""

import sys
from contextlib import closing
from http.client import HTTPConnection, HTTPException
from urllib.parse import urlsplit

import psutil

from nullsector_app.cli import main, parser_for, with_command

_START = ["-m", "nullsector_app.cli.container", "start"]
_PATIENCE_SECONDS = 5


def _in_a_container(given: list[str]) -> list[str]:
    command, *flags = with_command(given)
    if command != "serve":
        return [command, *flags]
    # A flag of the user's comes later, and so wins.
    return [command, "--no-browser", "--host", "0.0.0.0", *flags]


def _running_words() -> list[str] | None:
    """What the entry point was given. Docker does not tell a health check."""
    for process in psutil.process_iter(["cmdline"]):
        after_python = (process.info["cmdline"] or [])[1:]
        if after_python[: len(_START)] == _START:
            return _in_a_container(after_python[len(_START) :])
    return None


def _is_healthy() -> bool:
    from nullsector_app.web.server.addresses import checked_host, own_url

    words = _running_words()
    if words is None:
        return False
    if words[0] != "serve":
        return True
    arguments = parser_for("serve").parse_args(words)
    address = urlsplit(own_url(checked_host(arguments.host), arguments.port)).netloc
    try:
        with closing(HTTPConnection(address, timeout=_PATIENCE_SECONDS)) as connection:
            connection.request("GET", "/liveness")
            return connection.getresponse().status == 200
    except (OSError, HTTPException):
        return False


if __name__ == "__main__":
    if sys.argv[1] == "health":
        sys.exit(0 if _is_healthy() else 1)
    sys.exit(main(_in_a_container(sys.argv[2:])))
