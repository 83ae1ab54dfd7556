import json

import pytest

from nullsector_app.analysis.importing.preview import Request, preview
from nullsector_app.lessons.examples import borrowed_settings
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.study import Study
from nullsector_app.views.importing.preview import present_preview
from tests.app.solver_files import write_patterns


@pytest.fixture
def look(tmp_path):
    """Previews files, given as bytes by name. Gives the preview and what the dialog shows."""

    def run(files, design=None, **request):
        paths = [tmp_path / str(number) for number in range(len(files))]
        for path, data in zip(paths, files.values(), strict=True):
            path.write_bytes(data)
        settings = DesignSettings(**design or {})
        asked = Request(
            next(iter(files)),
            tuple(zip(files, paths, strict=True)),
            borrowed=borrowed_settings(Study(design=settings)),
            **request,
        )
        found = preview(asked, settings, lambda _: None)
        return found, json.loads(json.dumps(present_preview(found), allow_nan=False))

    return run


@pytest.fixture(scope="module")
def far_fields(tmp_path_factory):
    folder = write_patterns(tmp_path_factory.mktemp("patterns"), step=10)
    return {path.name: path.read_bytes() for path in sorted(folder.iterdir())}
