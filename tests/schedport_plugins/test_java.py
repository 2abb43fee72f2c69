"""The real Java solvers, under options from the environment."""

import pytest

import schedport
from schedport.plugin import Job
from schedport_plugins.java import java_command
from schedport_xcsp.reader import read_instance
from tests.schedport.instances import PAIR


@pytest.fixture
def pair(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "pair.xml").write_text(PAIR)
    return tmp_path / "pair.xml"


@pytest.mark.parametrize(
    ("variable", "options"),
    [
        ("JAVA_TOOL_OPTIONS", "-XX:+UseG1GC"),
        ("JAVA_TOOL_OPTIONS", "-XX:+UseConcMarkSweepGC -XX:+UseGCOverheadLimit"),
        ("JAVA_TOOL_OPTIONS", "-XX:+AggressiveHeap"),
        ("JDK_JAVA_OPTIONS", '"-XX:+UseZGC" "-Dname=two $words"'),
        ("JDK_JAVA_OPTIONS", "@{folder}/options"),
        ("_JAVA_OPTIONS", "-XX:-UseSerialGC -XX:+UseParallelGC"),
        ("_JAVA_OPTIONS", "-XX:+UseShenandoahGC"),
    ],
)
def test_a_collector_from_the_environment_breaks_neither_solver(pair, monkeypatch, variable, options):
    pair.with_name("options").write_text("-XX:+UseG1GC\n")
    monkeypatch.setenv(variable, options.format(folder=pair.parent))
    result = schedport.solve(pair, solvers="ace,choco", compare=True)
    assert [(each.status, each.objective, each.message) for each in result.solvers] == [
        ("OPTIMUM", 3, None)
    ] * 2


@pytest.mark.parametrize(
    ("variable", "options", "cause"),
    [
        ("JAVA_TOOL_OPTIONS", "-XX:+UseG1GC -XX:+NoSuchOption", "Unrecognized VM option 'NoSuchOption'"),
        ("JAVA_TOOL_OPTIONS", "-javaagent:missing.jar", "manifest missing : missing.jar"),
        ("JAVA_TOOL_OPTIONS", "--add-modules=missing", "Module missing not found"),
        ("JAVA_TOOL_OPTIONS", "-XX:MaxRAMPercentage=200", "outside the allowed range"),
        ("JDK_JAVA_OPTIONS", "@missing", "could not open `missing'"),
        ("_JAVA_OPTIONS", "-Xmx1k", "Too small maximum heap"),
        ("_JAVA_OPTIONS", "-Xss1k", "stack size specified is too small"),
    ],
)
def test_a_jvm_that_cannot_start_is_quoted_by_its_real_error(pair, monkeypatch, variable, options, cause):
    monkeypatch.setenv(variable, options)
    result = schedport.solve(pair, solvers="ace,choco")
    assert [each.status for each in result.solvers] == ["ERROR", "ERROR"]
    for each in result.solvers:
        assert cause in each.message and "Picked up" not in each.message


def test_the_variables_stay_off_the_command_line(pair, monkeypatch):
    monkeypatch.setenv("JAVA_TOOL_OPTIONS", "-XX:+UseG1GC -Dhttp.proxyPassword=sesame")
    job = Job("ace", read_instance(pair), pair, pair.parent, time_limit=10)
    assert "sesame" not in " ".join(java_command(job, None, "Main"))
