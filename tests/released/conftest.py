import pytest

from tests.released.observations import copy_inputs


@pytest.fixture
def folder(tmp_path):
    """A scratch copy of the inputs."""
    copy_inputs(tmp_path)
    return tmp_path
