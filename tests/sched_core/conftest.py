import pytest


@pytest.fixture(autouse=True)
def fresh_model(tmp_path, monkeypatch):
    """Each test starts from an empty model, in a folder where PyCSP3 may leave its files."""
    from sched_core import clear

    monkeypatch.chdir(tmp_path)
    clear()
    yield
    clear()
