import pytest

from schedport.campaign.best_known import BestKnown, read_best_known
from schedport.errors import InputError

CLEAN = (
    'family,file,lower,upper,source\nshop,a.txt,55,55,book\nshop,b.txt,,1200,\nshop,c.txt,,,"INFEASIBLE"\n'
)
BOUNDS = {
    ("shop", "a.txt"): BestKnown(55, 55, "book"),
    ("shop", "b.txt"): BestKnown(None, 1200),
    ("shop", "c.txt"): BestKnown(source="INFEASIBLE"),
}


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode(),
        CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.replace(",", ";").replace("55", "55,0").encode(),
        CLEAN.replace(",", " , ").encode(),
        CLEAN.replace("family,file", "Family,FILE").replace("a.txt", "A.TXT").encode(),
        f"Best known values,,,,\n\n{CLEAN},,,,\n# the end".encode(),
        (CLEAN + CLEAN).encode(),
    ],
)
def test_it_reads_the_same_however_it_was_saved(tmp_path, content):
    (path := tmp_path / "best_known.csv").write_bytes(content)
    assert read_best_known(path) == BOUNDS


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("shop,d.txt,9,8,", "lower .9. is above upper"),
        ("shop,d.txt,1.000,2000,", "not '1.000'"),
        ("shop,d.txt,n/a,2,", "not 'n/a'"),
        ("shop,d.txt,1,200,1,300,book", "7 fields"),
        ("shop,d.txt,12", "3 fields"),
        ("shop,a.txt,55,56,book", "listed twice"),
        ("shop,d.txt,1,2,INFEASIBLE", "has no bounds"),
        (",d.txt,1,2,", "blank"),
        ('shop,d.txt,1,2,"open', "unexpected end"),
    ],
)
def test_a_bad_row_is_refused_with_its_line(tmp_path, row, message):
    (path := tmp_path / "best_known.csv").write_text(CLEAN + row)
    with pytest.raises(InputError, match=f"best_known.csv: line 5: .*{message}"):
        read_best_known(path)


def test_a_file_without_rows_is_refused(tmp_path):
    (path := tmp_path / "best_known.csv").write_text(CLEAN.splitlines()[0])
    with pytest.raises(InputError, match="no rows"):
        read_best_known(path)


def test_the_public_bounds_are_read(shared):
    bounds = read_best_known(shared / "instances" / "best_known.csv")
    assert (bounds["jobshop", "ta41.txt"].lower, bounds["jobshop", "ta41.txt"].upper) == (1926, 2005)
    assert [key for key, known in bounds.items() if known.infeasible] == [("mrcpsp", "j301_10.mm")]
