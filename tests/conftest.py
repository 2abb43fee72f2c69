import os

import pytest

from tests.support import SHARED

NO_SHARED_FOLDER = "the folder ../shared, with the public instances, is absent"


@pytest.fixture
def shared():
    """The folder of public instances beside the checkout."""
    if not SHARED.is_dir():
        pytest.skip(NO_SHARED_FOLDER)
    return SHARED


def is_excused(reason):
    """CI cannot provide `../shared`, nor install MiniZinc without root, which `.ci/run` then tells us."""
    without_minizinc = os.environ.get("CI_WITHOUT_MINIZINC") and "minizinc" in reason.lower()
    return NO_SHARED_FOLDER in reason or without_minizinc


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        reason = report.longrepr[-1] if isinstance(report.longrepr, tuple) else str(report.longrepr)
        if not is_excused(reason):
            report.outcome, report.longrepr = "failed", f"CI must run every test, but: {reason}"
    return report
