"""Compare the runs of a campaign, by formulation, family and solver. Contradictions stand at the top.
A CSV file holds one table: the runs, unless --tables names another."""

import sys
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from schedport.campaign.best_known import read_best_known
from schedport.campaign.database import open_database
from schedport.errors import InputError
from schedport.outputs import check_writable, is_among, write_file
from schedport.report.contents import TABLES, build_report
from schedport.report.formats.html import html_text
from schedport.report.formats.latex import latex_text
from schedport.report.formats.markdown import markdown_text
from schedport.report.formats.terminal import print_report
from schedport.report.pairs import PAPER_VARIANTS
from schedport.report.study import Study
from schedport.report.table import Number, Table
from schedport.settings import split_names
from schedport.spreadsheet import write_csv

EXAMPLE = "schedport report runs.db -o report.html"

_SUFFIXES = (".html", ".csv", ".md", ".tex")


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("db", metavar="DB", type=Path, help="a file written by `schedport bench`")
    add("-o", "--output", metavar="FILE", type=Path, help=f"a file that ends in {', '.join(_SUFFIXES)}")
    add("--tables", metavar="A,B", help=f"only these, and no plots: {', '.join(TABLES)}")
    add("--variants", metavar="BASE,OTHER", help="the formulations to pair (default classical,scheduling)")
    add("--best-known", metavar="FILE", type=Path, help="use these bounds in place of the stored ones")


def main(args: Namespace) -> int:
    names = split_names(args.tables) if args.tables else []
    suffix = args.output and _suffix(args.output, args.db)
    if suffix == ".csv":
        if len(names) > 1:
            raise InputError("a CSV file holds one table; name one in --tables")
        names = names or ["runs"]
    with open_database(args.db) as database:
        snapshot = database.snapshot()
    study = Study(replace(snapshot, bounds=read_best_known(args.best_known)) if args.best_known else snapshot)
    variants = _variants(args.variants)
    report = build_report(study, f"Campaign {args.db.name}", names, variants)
    if not suffix:
        print_report(report)
        return 0
    if suffix == ".csv":
        _write_table(args.output, next(table for table in report.tables if table.name == names[0]))
    elif suffix == ".html":
        from schedport.report.plots import draw_plots  # Matplotlib is slow to load

        write_file(args.output, html_text(report, [] if names else draw_plots(study, variants)).encode())
    else:
        write_file(args.output, (markdown_text if suffix == ".md" else latex_text)(report).encode())
    if any(table.alert and table.rows for table in report.tables):
        print(
            "warning: the campaign has contradictions; `--tables contradictions` lists them", file=sys.stderr
        )
    return 0


def _suffix(output: Path, database: Path) -> str:
    if output.suffix.lower() not in _SUFFIXES:
        raise InputError(f"{output}: a report ends in one of {', '.join(_SUFFIXES)}")
    if is_among(output, [database]):
        raise InputError(f"{output}: the report would overwrite its database")
    check_writable(output)
    return output.suffix.lower()


def _variants(text: str | None) -> tuple[str, str]:
    names = PAPER_VARIANTS if text is None else split_names(text)
    if len(names) != 2 or names[0] == names[1]:
        raise InputError(
            f"--variants takes two different variants, such as classical,scheduling, not {text!r}"
        )
    return names[0], names[1]


def _write_table(path: Path, table: Table) -> None:
    rows = ([cell.value if isinstance(cell, Number) else cell for cell in row] for row in table.rows)
    write_csv(path, [table.header, *rows])
