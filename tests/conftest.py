import os

import pytest

from tests.support import SHARED


@pytest.fixture
def shared():
    """The folder of public instances beside the checkout."""
    if not SHARED.is_dir():
        pytest.skip("the folder ../shared, with the public instances, is absent")
    return SHARED


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"CI must run every test, but: {report.longrepr}"
    return report
