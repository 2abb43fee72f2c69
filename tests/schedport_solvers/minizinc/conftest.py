import shutil

import pytest


@pytest.fixture
def minizinc():
    """The path of the MiniZinc program."""
    return shutil.which("minizinc") or pytest.skip("MiniZinc is not installed: run `apt install minizinc`")
