import pytest

from tests.schedport.plans.shop import Shop, build


@pytest.fixture(scope="session")
def shop_model(tmp_path_factory):
    return build(tmp_path_factory.mktemp("shop"))


@pytest.fixture
def shop(shop_model, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Shop(shop_model)
