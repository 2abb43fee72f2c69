from tests.sched_core.conftest import fresh_model  # noqa: F401 (tests here build models with the language too)
