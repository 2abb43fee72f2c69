"""Read and write tables as people save them: CSV files and Excel workbooks.

A file is read in three steps. `csv_files` or `workbooks` gives a grid of cells for each sheet. `layout` finds
the header and the rows in a grid. `columns` then gives each cell its value, in the light of its neighbours.

Nothing is guessed silently. A cell whose meaning is in doubt becomes `Unreadable`, and is an error only when
someone reads it, so a column that nobody uses does no harm. The libraries for workbooks, month names and
code pages load only when a file needs them.
"""

# The last two are known only so that they can be refused with advice.
_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")


def is_table_file(name: object) -> bool:
    """Whether a file's name is that of a CSV file or a workbook."""
    return str(name).lower().endswith(_SUFFIXES)
