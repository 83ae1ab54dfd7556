"""Installs nullsector as its users do, and opens each install's dashboard from an empty folder.

Run `python -m tests.installs [PYTHON]`. It needs PyPI, so it is no part of the test suite.
The newest Panel and Bokeh need a newer Python than nullsector does. Where the machine has one, the
wheel is installed there too. One install has the lowest version of every dependency.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.browser.dashboard import Dashboard, launch_chromium
from tests.browser.servers import Server

ROOT = Path(__file__).parents[1]
UV = ROOT / ".tools" / "bin" / "uv"
NEWEST_STACK_NEEDS = (3, 12)
# These cover what the dashboard takes from the insides of Panel, Bokeh and BokehJS.
STACK_TESTS = ["tests/app/web/test_toolkit.py", "tests/browser/test_connection.py"]
# Between them these use every dependency: the file formats, the exports, the server and the sums.
LOWEST_TESTS = [
    *STACK_TESTS,
    "core",
    "tests/library/files",
    "tests/app/exports",
    "tests/app/web/server",
]
_TEST_TOOLS = ("pytest", "hypothesis", "mpmath", f"playwright=={version('playwright')}")
_VERSIONS = "import bokeh, panel; print('Panel', panel.__version__, 'and Bokeh', bokeh.__version__)"


def run(*command, **options):
    subprocess.run(list(map(str, command)), check=True, **options)


def output(*command):
    """What the command prints, or nothing if it is missing or fails."""
    try:
        done = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    except OSError:
        return ""
    return "" if done.returncode else done.stdout.strip()


def newest_python():
    """The newest final release on the PATH, in pyenv or known to uv, if it is new enough."""
    pyenv = Path(os.environ.get("PYENV_ROOT") or Path.home() / ".pyenv")
    listed = output(UV, "python", "list", "--only-installed", "--output-format", "json")
    found = [
        sys.executable,
        *(path for each in os.get_exec_path() for path in Path(each).glob("python3.[0-9][0-9]")),
        *pyenv.glob("versions/3.*[0-9]/bin/python"),
        *(each["path"] for each in json.loads(listed or "[]")),
    ]
    releases = [
        (tuple(map(int, match.groups())), str(path))
        for path in dict.fromkeys(found)
        if (match := re.fullmatch(r"Python (\d+)\.(\d+)\.(\d+)", output(path, "--version")))
    ]
    release, path = max(releases)
    return path if release >= NEWEST_STACK_NEEDS else None


def environment(folder, python, *requirements):
    run(UV, "venv", "--quiet", "--python", python, folder)
    run(UV, "pip", "install", "--quiet", "--python", folder, *requirements)
    return folder


def check_manual(site):
    def pages(folder):
        return {path.relative_to(folder) for path in folder.rglob("*.md")}

    shipped = pages(site / "nullsector_app" / "manual")
    assert shipped == pages(ROOT / "docs"), shipped


def from_wheel(folder, python):
    # The wheel is made from the source archive, so both must be complete.
    run(UV, "build", "--quiet", "--python", python, "--out-dir", folder / "dist", ROOT)
    installed = environment(folder / "venv", python, *(folder / "dist").glob("*.whl"))
    (site,) = installed.glob("lib/*/site-packages")
    for source in (ROOT / "core", ROOT / "app"):
        for path in source.rglob("*"):
            if path.is_file() and "__pycache__" not in path.parts:
                assert (site / path.relative_to(source)).exists(), f"The wheel lacks {path}"
    check_manual(site)
    return [installed / "bin" / "nullsector"], None


def from_git(folder, python):
    installed = environment(folder / "venv", python, f"nullsector @ git+{ROOT.as_uri()}")
    return [installed / "bin" / "nullsector"], None


def with_lowest_versions(folder, python):
    lowest = ["--resolution", "lowest-direct", "--requirement", ROOT / "pyproject.toml"]
    installed = environment(folder / "venv", python, *lowest, ROOT)
    return [installed / "bin" / "nullsector"], None


def from_dockerfile(folder, python):
    """Follows the Dockerfile without Docker: its first stage, entry point and health check."""
    text = (ROOT / "Dockerfile").read_text().replace("/opt/nullsector", str(folder / "opt"))
    build, image = text.split("\nFROM ")
    source = folder / "source"
    base = folder / "base"
    source.mkdir()
    run(python, "-m", "venv", base)
    path = os.pathsep.join([str(base / "bin"), os.environ["PATH"]])
    for step, rest in re.findall(r"^(COPY|RUN) (.*)", build, re.MULTILINE):
        if step == "RUN":
            run("sh", "-c", rest, cwd=source, env={**os.environ, "PATH": path})
            continue
        *names, target = rest.split()
        for name in names:
            copy = shutil.copytree if (ROOT / name).is_dir() else shutil.copy
            copy(ROOT / name, source / target)
    shutil.rmtree(source)
    check_manual(*(folder / "opt").glob("lib/*/site-packages"))
    entry, health = (
        json.loads(re.search(rf"^{step} [^[]*(.*)", image, re.MULTILINE)[1])
        for step in ("ENTRYPOINT", "HEALTHCHECK")
    )
    assert json.loads(output(*entry, "run", "--elements", "8", "--json"))["weights"]
    assert subprocess.run(health).returncode == 1, "It is healthy with no server"
    # The later --host wins, which keeps this check off the network.
    return [*entry, "--host", "127.0.0.1"], health


def check(install, python, browser, tests=()):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        command, health = install(folder, python)
        (folder / "empty").mkdir()
        with Server(command=command, cwd=folder / "empty") as server:
            page = Dashboard(browser, server.url)
            page.set("elements", 24)
            assert page.plots(), "No plot was drawn"
            assert not page.problem, page.problem
            assert not page.faults, page.faults
            page.close()
            if health:
                run(*health)
            assert "Traceback" not in server.log, server.log
        own_python = Path(command[0]).with_name("python")
        stack = f"{output(own_python, '--version')}, {output(own_python, '-c', _VERSIONS)}"
        print(f"The dashboard runs {install.__name__.replace('_', ' ')}: {stack}.", flush=True)
        if tests:
            run(UV, "pip", "install", "--quiet", "--python", own_python, *_TEST_TOOLS)
            run(own_python, "-m", "pytest", "-q", "-p", "no:cacheprovider", *tests, cwd=ROOT)


if __name__ == "__main__":
    with sync_playwright() as playwright:
        chromium = launch_chromium(playwright)
        python = sys.argv[1] if sys.argv[1:] else sys.executable
        for each in (from_wheel, from_git, from_dockerfile):
            check(each, python, chromium)
        check(with_lowest_versions, python, chromium, LOWEST_TESTS)
        if newest := newest_python():
            check(from_wheel, newest, chromium, STACK_TESTS)
        else:
            print(
                "The newest Panel and Bokeh were not tried: no Python 3.12 or later is on the "
                "PATH, in pyenv or known to uv."
            )
