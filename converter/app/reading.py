"""From a job's pages to its results on disk. This runs in a worker."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path

from converter.app.drafts import saved_file
from converter.app.jobs import JobPage, Result
from converter.app.picture_cache import keep_pictures
from converter.app.samples import WARM_UP_CROPS, sample_path
from converter.app.scans import Scans, crop_box
from converter.app.workers import Report
from converter.conversion.documents import drawing_of, score_of
from converter.conversion.kinds import is_drawing, is_music
from converter.conversion.outcome import Outcome
from converter.conversion.request import Request
from converter.page.load import PARTLY_DAMAGED, load_page
from converter.page.region import cropped
from converter.page.scan import Page
from converter.review import pictures_of
from converter.runtime.first_run import while_compiling
from exporters.errors import InputError
from exporters.files import read_text, write_atomically
from exporters.formats import Document, Kind, encoded, format_for, kind_of, read
from exporters.model.drawing import Drawing
from exporters.model.ids import numbered
from exporters.options import WriteOptions


@dataclass(frozen=True)
class Compiling:
    """Reported beside a conversion's own events."""

    done: int  # kernels
    total: int


def read_job(scans: Scans, report: Report) -> tuple[Result, ...]:
    _report_compiling(report)
    reader, kind = _Reader(scans, Outcome(report), []), scans.job.settings.kind
    pages = [page for page in scans.job.pages if not page.left_out]
    if (saved := saved_file(scans.job)) is not None:
        reader.saved_result(saved, pages)
    elif kind == "music":
        reader.score(pages)
    elif kind == "drawing" or not any(reader.those(pages, is_music)):
        reader.drawings(pages)
    else:
        reader.drawings(list(reader.those(reader.score(pages), is_drawing)))
    return tuple(reader.results)


def picture_again(scans: Scans, index: int, report: Report) -> None:
    pages = map(scans.whole, scans.job.results[index].pages)
    keep_pictures(scans.folder, index, pictures_of(read(scans.folder.result(index)), pages))


def warm_up(kind: Kind, report: Report) -> None:
    """Compile the loops and open the networks, by reading a corner of a sample."""
    _report_compiling(report)
    name, crop = WARM_UP_CROPS[kind]
    page = replace(cropped(load_page(sample_path(name)), crop), corners=())
    if kind == "music":
        pictures_of(score_of([page], Request(), Outcome()), [page])
    else:
        pictures_of(drawing_of(page, name, Request(), Outcome()), [page])


def _report_compiling(report: Report) -> None:
    while_compiling(lambda done, total: report(Compiling(done, total)))


@dataclass(frozen=True)
class _Reader:
    scans: Scans
    outcome: Outcome
    results: list[Result]

    def those(self, pages: Sequence[JobPage], suits: Callable[[Page], bool]) -> Iterator[JobPage]:
        for page in pages:
            with suppress(InputError):  # reported when the page's turn comes
                if suits(self.scans.within_crop(page)):
                    yield page

    def drawings(self, pages: Sequence[JobPage]) -> None:
        request = self.scans.job.settings.request("drawing")
        for page in self.outcome.counting(pages):
            with self.outcome.attempt(name := self.scans.name(page)):
                whole = self._checked(page, self.scans.whole(page))
                own = replace(request, crop=crop_box(page, whole))
                self._keep(name, drawing_of(whole, name, own, self.outcome), [page], [whole])

    def score(self, pages: Sequence[JobPage]) -> list[JobPage]:
        """Returns the pages that are not in it."""
        job, loaded, held = self.scans.job, list[JobPage](), set()

        def readable() -> Iterator[Page]:
            for page in self.outcome.counting(pages):
                scan = None
                with self.outcome.attempt(self.scans.name(page)):
                    scan = self._checked(page, self.scans.within_crop(page))
                if scan:
                    loaded.append(page)
                    yield scan

        if first := next(rest := readable(), None):
            with self.outcome.attempt(job.name):
                score = score_of(chain([first], rest), job.settings.request("music"), self.outcome)
                for line in score.skipped:
                    self.outcome.warn(line)
                held = {(page.name, page.number) for page in score.pages}
                self._keep(job.name, score, loaded, map(self.scans.whole, loaded))
        return [page for page in loaded if (job.files[page.file], page.number) not in held]

    def saved_result(self, file: int, pages: Sequence[JobPage]) -> None:
        name = self.scans.job.files[file]
        saved = format_for(Path(name))
        assert saved.reader
        document = saved.load(saved.reader)(read_text(self.scans.folder.file(file)), name)
        assert isinstance(document, Document)
        if isinstance(document, Drawing):
            document, number = numbered(document), document.source and document.source.page
            pages = ([page for page in pages if page.number == number] or pages)[:1]
        self._keep(name, document, pages, map(self.scans.whole, self.outcome.counting(pages)))

    def _checked(self, page: JobPage, scan: Page) -> Page:
        if scan.damaged:
            self.outcome.warn(f"{self.scans.name(page)} {PARTLY_DAMAGED}")
        return scan

    def _keep(
        self, name: str, document: Document, pages: Sequence[JobPage], scans: Iterable[Page]
    ) -> None:
        index, folder = len(self.results), self.scans.folder
        if pages:
            keep_pictures(folder, index, pictures_of(document, scans))
        path = folder.result(index)
        write_atomically(path, encoded(document, path, WriteOptions()))
        self.results.append(Result(name, kind_of(document), tuple(pages)))
