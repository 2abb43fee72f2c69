import shutil

import pytest

from schedport.campaign import sources

MODELS = {"classical": ("family", "jobshop", "classical"), "scheduling": ("family", "jobshop", "scheduling")}
MODELS |= {"script": ("script", "model.py", None), "xcsp3": ("xcsp3", "model.xml", None)}


@pytest.mark.parametrize(
    ("changed", "renewed"),
    [
        ("schedport_models/jobshop/classical.py", {"classical"}),
        ("schedport_models/jobshop/data.py", {"classical", "scheduling"}),
        ("schedport_models/errors.py", {"classical", "scheduling"}),
        ("schedport_models/ttpv/classical.py", set()),
        ("sched_core/recording.py", {"scheduling", "script"}),
        ("sched_model/lowering/__init__.py", {"scheduling", "script"}),
        ("sched_core/visu/__init__.py", set()),
    ],
)
def test_changed_code_renews_just_the_models_that_it_builds(tmp_path, monkeypatch, changed, renewed):
    for package in ("schedport_models", "sched_core", "sched_model"):
        shutil.copytree(sources._folder(package), tmp_path / package, ignore=shutil.ignore_patterns("*.pyc"))
    monkeypatch.setattr(sources, "_folder", lambda package: tmp_path / package)
    before = {name: sources.installed_digest(*model) for name, model in MODELS.items()}
    (tmp_path / changed).write_text((tmp_path / changed).read_text() + "\nEDITED = True\n")
    assert {
        name for name, model in MODELS.items() if sources.installed_digest(*model) != before[name]
    } == renewed
