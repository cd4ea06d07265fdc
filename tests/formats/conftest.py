from types import SimpleNamespace

import pytest

from tests.support.release import unpack_release


@pytest.fixture(scope="package")
def release(tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    return SimpleNamespace(folder=folder, env=unpack_release(folder))
