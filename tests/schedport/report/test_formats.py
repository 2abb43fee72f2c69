"""`schedport report`, on a database whose names are markup in every format."""

import csv
import re

import lxml.html
import pytest
from markdown_it import MarkdownIt

from schedport.campaign.best_known import BestKnown
from schedport.campaign.database import Snapshot
from schedport.cli import main
from schedport.report.contents import build_report
from schedport.report.formats import terminal
from schedport.report.study import Study
from tests.schedport.campaign.records import record, store

FAMILY = r"_<script>x</script> $a^{b$ &amp;"
INSTANCE = "=1+1|[red]*a*[/red] `b` \\input{c} 50% #1 ~~d~~"
SOLVER = "@[x](http://y) </svg> --日本"


@pytest.fixture
def database(tmp_path):
    names = {"family": FAMILY, "solver": SOLVER}
    runs = [
        record("line\nbreak\x1b[2J", "ERROR", message="<b>bad</b>", family="plain_name\x00"),
        record(INSTANCE, "OPTIMUM", 55, [(1, 55)], variant="classical", **names),
        record(INSTANCE, "OPTIMUM", 56, [(1, 56)], **names),
    ]
    return store(tmp_path / "runs.db", runs, {(FAMILY.lower(), INSTANCE.lower()): BestKnown(50, 55)})


def written(database, suffix, *options):
    path = database.with_name(f"report{suffix}")
    assert main(["report", str(database), "-o", str(path), *options]) == 0
    return path.read_text(encoding="utf-8-sig")


def assert_names_are_text(page):
    assert page.xpath("//h2")[0].text == "Contradictions"
    first_row = [cell.text_content() for cell in page.xpath("(//tbody/tr)[1]/td")]
    assert first_row[:5] == [FAMILY, INSTANCE, "scheduling", SOLVER, "0"]
    assert not page.xpath("//script | //b | //em | //code | //s | //td//a | //th//a")
    assert r"line\nbreak\x1b[2J" in page.text_content()


def test_html_is_one_page_in_which_names_stay_text(database):
    page = lxml.html.fromstring(written(database, ".HTML"))
    assert_names_are_text(page)
    plots = page.xpath("//svg")
    assert len(plots) == 3
    assert all(FAMILY in plot.text_content() for plot in plots)
    assert all(SOLVER in plot.text_content() for plot in plots[1:])
    ids = page.xpath("//@id")
    assert len(ids) == len(set(ids))
    links = page.xpath("//@*[contains(name(), 'href') or name() = 'src']")
    assert links and all(link.startswith("#") and link[1:] in ids for link in links)


def test_markdown_renders_names_as_text(database):
    text = written(database, ".md")
    assert_names_are_text(lxml.html.fromstring(MarkdownIt().enable(["table", "strikethrough"]).render(text)))
    assert "plain_name" in text


def test_latex_escapes_names(database):
    text = written(database, ".tex")
    row = next(line for line in text.splitlines() if "56 is optimal" in line)
    assert row.split(" & ")[:4] == [
        r"\_\textless{}script\textgreater{}x\textless{}/script\textgreater{} "
        r"\$a\textasciicircum{}\{b\$ \&amp;",
        r"=1+1\textbar{}{[}red{]}{*}a{*}{[}/red{]} {`}b{`} \textbackslash{}input\{c\} 50\% \#1 "
        r"\textasciitilde{}\textasciitilde{}d\textasciitilde{}\textasciitilde{}",
        "scheduling",
        r"@{[}x{]}(http://y) \textless{}/svg\textgreater{} -{}-日本",
    ]
    assert re.findall(r"\\caption\{(\w+)", text)[0] == "Contradictions"


def test_csv_holds_numbers_and_no_formula(database, capsys):
    written(database, ".csv")
    with database.with_name("report.csv").open(encoding="utf-8-sig", newline="") as file:
        first, *others = csv.DictReader(line.replace("\x00", "") for line in file)
    assert (first["instance"], first["solver"], first["objective"]) == (f"'{INSTANCE}", f"'{SOLVER}", "56")
    assert float(first["distance_percent"]) == pytest.approx(100 / 55)
    assert "a solution of 55 is known" in first["contradiction"]
    assert [row["contradiction"] for row in others] == ["", ""]

    [row] = csv.DictReader(written(database, ".csv", "--tables", "formulations").splitlines())
    assert (row["Family"], float(row["Speed-up"])) == (FAMILY, 1)
    assert capsys.readouterr().err.count("has contradictions") == 2


def test_the_terminal_shows_names_as_text_and_contradictions_first(database, capsys):
    assert main(["report", str(database), "--tables", "distances,failures"]) == 0
    text = capsys.readouterr().out
    assert INSTANCE in text and SOLVER in text and "\x1b" not in text
    assert text.index("Contradictions") < text.index("Runs: 3") < text.index("Distance from best known")
    assert "Formulations" not in text


def test_a_narrow_terminal_splits_tables_and_keeps_every_number_whole(monkeypatch, capsys):
    for name, value in {"TTY_COMPATIBLE": "1", "FORCE_COLOR": "1", "COLUMNS": "80", "TERM": "xterm"}.items():
        monkeypatch.setenv(name, value)
    family = "flexible_jobshop_scenarios"
    runs = [
        record(
            family=family, variant="classical", solve_seconds=7.77, variable_count=10, constraint_count=10
        ),
        record(family=family, solve_seconds=0.07, variable_count=1234, constraint_count=999),
    ]
    terminal.print_report(build_report(Study(Snapshot(runs, {})), "title", ["formulations"]))
    text = re.sub(r"\x1b\[[\d;]*m", "", capsys.readouterr().out)
    assert max(map(len, text.splitlines())) <= 80
    assert text.count(family) > 1
    assert {"+12240.0%", "+9890.0%", "111.00\N{MULTIPLICATION SIGN}", "Constraints"} < set(text.split())


def test_other_bounds_can_replace_the_stored_ones(tmp_path):
    database = store(tmp_path / "runs.db", [record(objective=55)], {("f", "a"): BestKnown(55, 55)})
    (bounds := tmp_path / "other.csv").write_text("family,file,lower,upper\nf,a,56,56\n")
    assert "No run contradicts" in written(database, ".md")
    assert "beats the known bound 56" in written(database, ".md", "--best-known", str(bounds))


@pytest.mark.parametrize("suffix", [".html", ".md", ".tex"])
def test_a_campaign_without_a_finished_run_has_a_report(tmp_path, suffix):
    assert "Runs: 0." in written(store(tmp_path / "runs.db", []), suffix)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["-o", "report.pdf"], "ends in one of .html"),
        (["-o", "nowhere/report.md"], "does not exist"),
        (["-o", "link.csv"], "would overwrite its database"),
        (["--tables", "solver"], "Did you mean 'solvers'?"),
        (["--tables", "solvers,runs", "-o", "report.csv"], "holds one table"),
        (["--variants", "p,q"], "no instance was run as 'p' and 'q'"),
    ],
)
def test_bad_options_are_refused(database, monkeypatch, capsys, options, message):
    monkeypatch.chdir(database.parent)
    database.with_name("link.csv").symlink_to(database)
    assert main(["report", "runs.db", *options]) == 2
    assert message in capsys.readouterr().err
