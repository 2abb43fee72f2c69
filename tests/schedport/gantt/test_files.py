import re
import subprocess
import sys

import pytest
from lxml import etree, html
from matplotlib.image import imread

from sched_draw.drawing import Bar, Row
from sched_draw.palette import PALETTE
from schedport.errors import InputError
from schedport.gantt.chart import Chart
from schedport.gantt.files import check_chart_path, save_chart
from schedport.result import Interval, Result, Status
from tests.schedport.gantt.samples import NAMES, large, small

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def test_names_stay_text_in_svg(tmp_path):
    save_chart(small(), tmp_path / "c.svg")
    texts = {each.text for each in etree.parse(tmp_path / "c.svg").iter("{*}text")}
    assert {*NAMES, small().title, "dry\\x1b[2J", "setup", "closed", "capacity"} <= texts


def test_bars_stand_at_their_times_in_svg(tmp_path):
    save_chart(Chart((Row("m", (Bar(0, 5), Bar(30, 38, color=3), Bar(45, 50))),)), tmp_path / "c.svg")
    tree = etree.parse(tmp_path / "c.svg")
    x_of = {each.text: float(each.get("x")) for each in tree.iter("{*}text") if each.text in ("20", "40")}
    [bar] = [each for each in tree.iter("{*}path") if f"fill: {PALETTE[3]}" in each.get("style", "")]
    xs = [float(x) for x in re.findall(r"[ML] (\S+)", bar.get("d"))]
    times = [20 + 20 * (x - x_of["20"]) / (x_of["40"] - x_of["20"]) for x in (min(xs), max(xs))]
    assert times == pytest.approx([30, 38], abs=0.01)


@pytest.mark.parametrize(("name", "magic"), [("é.PNG", b"\x89PNG"), ("c.pdf", b"%PDF"), ("c.svg", b"<?xml")])
def test_the_same_chart_gives_the_same_file(tmp_path, name, magic):
    save_chart(small(), tmp_path / name)
    first = (tmp_path / name).read_bytes()
    save_chart(small(), tmp_path / name)
    assert first.startswith(magic)
    assert (tmp_path / name).read_bytes() == first


@pytest.mark.parametrize("shape", [(20, 100), (1, 2000), (500, 4)])
def test_2000_tasks_give_a_picture_of_bounded_size_that_shows_them(tmp_path, shape):
    save_chart(large(*shape), tmp_path / "c.png")
    pixels = imread(tmp_path / "c.png")[::4, ::4, :3]
    assert max(pixels.shape) * 4 < 3600
    assert (pixels.max(axis=2) - pixels.min(axis=2) > 0.1).mean() > 0.1


def test_the_page_is_self_contained_and_names_stay_text(tmp_path):
    save_chart(small(), tmp_path / "c.html")
    page = html.parse(tmp_path / "c.html")
    assert not page.xpath("//*[@src or @href] | //b")
    assert len(page.xpath("//script")) == 1
    assert page.findtext(".//h1") == small().title
    tips = page.xpath("//div[@class='bar']/@data-tip")
    assert tips[:6] == [f"{name}\n{10 * at} to {10 * at + 8}, length 8" for at, name in enumerate(NAMES)]
    assert "crew: 3\n10 to 20, length 10\ncapacity 4" in page.xpath("//@data-tip")


def test_bad_paths_and_empty_charts_are_explained(tmp_path):
    with pytest.raises(InputError, match=r"\.png, \.svg, \.pdf or \.html"):
        check_chart_path(tmp_path / "c.jpg")
    with pytest.raises(InputError, match="does not exist"):
        check_chart_path(tmp_path / "nowhere" / "c.png")
    with pytest.raises(InputError, match="no solution"):
        save_chart(Chart(), tmp_path / "c.png")
    assert not list(tmp_path.iterdir())


def test_a_result_without_its_model_has_a_row_for_each_task_until_they_are_many():
    few = Chart.from_intervals({"a": Interval(0, 2), "gone": None, "b": Interval(1, 1)})
    assert [(row.name, row.bars[0].start, row.bars[0].end) for row in few.rows] == [("a", 0, 2), ("b", 1, 1)]
    [row] = Chart.from_intervals({f"t{at}": Interval(at, at + 3) for at in range(50)}).rows
    assert len(row.bars) == 50


def test_a_notebook_shows_the_verdict_the_chart_and_literal_names():
    intervals = {name: Interval(at, at + 2) for at, name in enumerate(NAMES)}
    shown = html.fromstring(Result(Status.SAT, 7, intervals=intervals, warnings=["<i>"])._repr_html_())
    assert "SAT objective 7" in shown.text_content()
    assert "warning: <i>" in shown.text_content()
    assert shown.find("img").get("src").startswith("data:image/png;base64,iVBOR")
    assert [cell.text_content() for cell in shown.xpath("//tr/td[1]")] == NAMES
    assert "<img" not in Result(Status.UNSAT)._repr_html_()


def test_only_a_picture_loads_matplotlib():
    modules = ", ".join(f"schedport.gantt.{name}" for name in ("build", "files", "notebook", "terminal"))
    code = f"import sys, {modules}; print({{'matplotlib', 'pycsp3'}} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
