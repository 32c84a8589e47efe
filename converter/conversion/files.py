"""From a request to written files."""

import threading
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path

import exporters
from converter.conversion.documents import drawing_of, score_of
from converter.conversion.events import Written
from converter.conversion.inputs import Inputs, Leaf
from converter.conversion.outcome import Outcome
from converter.conversion.outputs import DEFAULT_SUFFIXES, names_by_page
from converter.conversion.request import Request
from converter.conversion.storage import DISK, Storage
from converter.conversion.summary import summary
from converter.page.scan import Page
from converter.review import pictures_of
from exporters.errors import FormatWarning, InputError, UsageError
from exporters.formats import Document, Kind, encoded, format_for, is_saved_result, kind_of
from exporters.model.checks import MIN_LENGTH
from exporters.model.drawing import Drawing
from exporters.model.outline import drawn_size
from exporters.model.placement import rescaled

PAGES_TO_TELL_KIND = 4  # a score may open with a cover, a title and a preface

_catching = threading.Lock()  # the warning filters belong to the whole process


def convert(request: Request, outcome: Outcome, storage: Storage = DISK) -> None:
    """Raises what spoils the whole request. What costs one page or file goes to `outcome`."""
    kind, conversion = request.stated_kind(), _Conversion(request, outcome, storage)
    if saved := next(filter(is_saved_result, request.scans), None):
        conversion.saved_result(saved)
        return
    with closing(Inputs(request.dpi, request.password, outcome, storage)) as inputs:
        if leaves := inputs.leaves(request.scans, request.pages):
            is_music = (kind or kind_by_sight(inputs, leaves)) == "music"
            (conversion.music if is_music else conversion.drawings)(inputs, leaves)


def kind_by_sight(inputs: Inputs, leaves: Sequence[Leaf]) -> Kind:
    from converter.music.pipeline import is_music

    for leaf in leaves[:PAGES_TO_TELL_KIND]:
        with suppress(InputError):  # reported when the page's turn comes
            if is_music(inputs.load(leaf)):
                return "music"
    return "drawing"


@dataclass(frozen=True)
class _Conversion:
    request: Request
    outcome: Outcome
    storage: Storage

    def drawings(self, inputs: Inputs, leaves: Sequence[Leaf]) -> None:
        pages = [(leaf.path, leaf.number) for leaf in leaves]
        names = names_by_page(pages, self.request.outputs, DEFAULT_SUFFIXES["drawing"])
        self._check(list(chain(*names)))
        for leaf, outputs in self.outcome.counting(list(zip(leaves, names, strict=True))):
            with self.outcome.attempt(str(leaf)):
                page = inputs.load(leaf)
                drawing = drawing_of(page, str(leaf), self.request, self.outcome)
                self._deliver(drawing, outputs, [page])

    def music(self, inputs: Inputs, leaves: Sequence[Leaf]) -> None:
        outputs = self.request.outputs or [leaves[0].path.with_suffix(DEFAULT_SUFFIXES["music"])]
        self._check(outputs)
        pages = inputs.readable(leaves)
        if first := next(pages, None):
            with self.outcome.attempt(leaves[0].path.name):
                score = score_of(chain([first], pages), self.request, self.outcome)
                self._deliver(score, outputs, inputs.again(leaves))

    def saved_result(self, path: Path) -> None:
        request = self.request
        request.check_suits_saved_result(path)
        document = exporters.read(path)
        kind = kind_of(document)
        if request.kind not in (None, kind):
            raise UsageError(f"{path} does not hold what --as says. Leave --as out.")
        replace(request, kind=kind).stated_kind()  # refuses what suits only the other kind
        if isinstance(document, Drawing):
            document = _resized(document, request, path)
        outputs = request.outputs or [path.with_suffix(DEFAULT_SUFFIXES[kind])]
        self._check(outputs)
        self._deliver(document, outputs)

    def _check(self, outputs: Sequence[Path]) -> None:
        request = self.request
        named = request.force or bool(request.outputs)
        self.storage.check(outputs, request.scans + request.libraries, named)

    def _deliver(
        self, document: Document, outputs: Sequence[Path], scans: Iterable[Page] | None = None
    ) -> None:
        written, pictures = [], None
        for output in outputs:
            with self.outcome.attempt(str(output)):
                shows_scan = format_for(output).shows_scan
                if shows_scan and scans is not None:
                    pictures = pictures or pictures_of(document, scans)
                kept = document if shows_scan else self.request.without_unasked_stages(document)
                with self._reporting_losses(output):
                    data = encoded(kept, output, self.request.write_options(pictures))
                self.storage.write(output, data)
                written.append(output)
        if written:
            lines = tuple(summary(document))
            self.outcome.wrote(Written(tuple(written), lines, len(document.doubts)))

    @contextmanager
    def _reporting_losses(self, output: Path) -> Iterator[None]:
        """Report what a format could not hold."""
        with _catching, warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", FormatWarning)
            yield
        for warning in caught:
            if warning.category is FormatWarning:
                self.outcome.warn(f"{output}: {warning.message}", FormatWarning)


def _resized(drawing: Drawing, request: Request, path: Path) -> Drawing:
    scale = request.scale
    if request.width_mm:
        width, _ = drawn_size(entity.shape for entity in drawing.entities)
        if width < MIN_LENGTH:
            raise UsageError(f"What {path} holds has no width. Give --scale instead of --width.")
        scale = drawing.scale * request.width_mm / width
    drawing = rescaled(drawing, scale) if scale else drawing
    return replace(drawing, units=request.units or drawing.units)
