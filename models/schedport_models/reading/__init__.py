"""The file formats that several families share. Every fault is a `DataError` with file, line and cause."""
