"""A table of every scan in a batch, for a spreadsheet."""

import csv
import io
from collections.abc import Iterable
from pathlib import Path

from converter.batch.state import Record
from exporters.files import write_atomically
from exporters.spelling import as_cell

REPORT_NAME = "unscan-report.csv"


def write_report(records: Iterable[Record], folder: Path) -> None:
    stream = io.StringIO()
    table = csv.writer(stream, quoting=csv.QUOTE_ALL)
    table.writerow(["Scan", "Status", "Exit status", "Seconds", "Doubts", "Results", "Messages"])
    for record in records:
        results = record.results
        status = "converted" if not record.status else "partly failed" if results else "failed"
        figures = record.status, f"{record.seconds:.2f}", record.doubts
        words = map(as_cell, (", ".join(results), " ".join(record.said)))
        table.writerow([as_cell(record.name), status, *figures, *words])
    write_atomically(folder / REPORT_NAME, stream.getvalue().encode("utf-8-sig"))
