import pytest

from schedport import InputError
from schedport.registry import Registry
from schedport.settings import PRESETS, load_settings

CONFIG = """# Réglages
time_limit = 30
solvers = ["ace-lns", "picat"]

[solver.ace-lns]
plugin = "ace"
options = ["-lns_e"]

[solver.picat]
command = ["picat", "xcsp.pi", "{instance}"]
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_a_config_reads_the_same_however_it_was_saved(tmp_path, encoding, newline):
    path = tmp_path / "réglages.toml"
    path.write_text(CONFIG, encoding=encoding, newline=newline)
    settings = load_settings(path)
    assert (settings.time_limit, settings.solvers) == (30, ("ace-lns", "picat"))
    backends = Registry(settings.solver).backends
    assert (backends["ace-lns"].plugin, backends["ace-lns"].options) == ("ace", ("-lns_e",))
    assert (backends["picat"].plugin, backends["picat"].info.trusted) == ("command", False)


def test_options_override_the_file(tmp_path):
    (tmp_path / "c.toml").write_text(CONFIG)
    settings = load_settings(
        tmp_path / "c.toml", time_limit=5, solvers="ace, choco", memory_limit="1.5G", seed=None
    )
    assert (settings.time_limit, settings.solvers, settings.reserve) == (5, ("ace", "choco"), ())
    assert settings.memory_limit == 1536 * 2**20


def test_a_config_without_solvers_takes_the_default_portfolio(tmp_path):
    (tmp_path / "c.toml").write_text("time_limit = 3")
    assert load_settings(tmp_path / "c.toml").solvers == load_settings().solvers


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("time_limt = 3", "unknown key 'time_limt'. Did you mean 'time_limit'?"),
        ("time_limit = 'soon'", "time_limit must be a positive number of seconds"),
        ("time_limit = nan", "time_limit must be a positive number of seconds"),
        ("cores = 0", "cores must be a whole number from 1"),
        ("memory_limit = 4", "a size with its unit"),
        ("solvers = ['ace', 'ace']", "different solver names"),
        ("solvers = [", "Invalid value"),
        ("encoding = 'pairwize'", "Did you mean 'pairwise'?"),
        ("format = 2", "format 1 only"),
        ("[solver.x]\noption = []", "[solver.x]: unknown key 'option'. Did you mean 'options'?"),
        ("[solver.x]\ncommand = 'picat x'", "command must be a list of strings"),
        ("[solver.x]\ncommand = ['a']\nplugin = 'ace'", "either a plugin or a command"),
    ],
)
def test_a_bad_config_names_its_file_and_the_cause(tmp_path, text, cause):
    (tmp_path / "bad.toml").write_text(text)
    with pytest.raises(InputError) as raised:
        load_settings(tmp_path / "bad.toml")
    assert "bad.toml" in str(raised.value)
    assert cause in str(raised.value)


@pytest.mark.parametrize("preset", sorted(path.stem for path in PRESETS.glob("*.toml")))
def test_every_preset_names_installed_solvers(preset):
    settings = load_settings(preset)
    registry = Registry(settings.solver)
    assert all(registry.installed(name).name == name for name in settings.solvers + settings.reserve)
