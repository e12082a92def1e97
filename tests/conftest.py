import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings

from urbpipe.numerics.series import Series

ROOT = Path(__file__).parent.parent

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def real_data():
    """The folder of published and tidy data, which is not part of the project."""
    folder = Path(os.environ.get("URBPIPE_TEST_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        reason = "real data not found: put it in ../shared/data or set URBPIPE_TEST_DATA"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    return folder.resolve()


@pytest.fixture(scope="session")
def links(tmp_path_factory):
    """For a test that needs symbolic links, which an ordinary Windows user may not make."""
    folder = tmp_path_factory.mktemp("links")
    try:
        (folder / "link").symlink_to(folder, target_is_directory=True)
    except OSError:
        if os.name != "nt":
            raise
        pytest.skip("this Windows user may not make symbolic links")


@pytest.fixture
def cli(tmp_path):
    """Runs the real command in `tmp_path`, and fails on a traceback or an unexpected exit status."""

    def command(*arguments, status=0, cwd=tmp_path, **environment):
        done = subprocess.run(
            [sys.executable, "-m", "urbpipe", *map(str, arguments)],
            cwd=cwd,
            env=os.environ | {"PYTHONIOENCODING": "utf-8"} | environment,
            capture_output=True,
            encoding="utf-8",
            check=False,
        )
        assert "Traceback" not in done.stderr, done.stderr
        assert done.returncode == status, done.stdout + done.stderr
        return done

    return command


@pytest.fixture(scope="session")
def scenarios():
    """The folder of shipped scenarios."""
    return ROOT / "scenarios"


@pytest.fixture(autouse=True, scope="session")
def _own_cache(tmp_path_factory):
    """No test reads the user's cache or data folder."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        patch.delenv("URBPIPE_DATA_DIR", raising=False)
        yield


@pytest.fixture(scope="session")
def series():
    """Makes a Series from one `{time: value}` for each place."""

    def make(*places):
        records = [(row, *each) for row, place in enumerate(places) for each in place.items()]
        row, time, value = np.array(records, float).T
        return Series.from_records(row.astype(int), time, value, len(places))

    return make
