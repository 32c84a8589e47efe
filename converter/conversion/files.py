"""From a request to written files."""

import threading
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import get_args

import exporters
from converter.conversion.arranging import arranged
from converter.conversion.documents import (
    drawing_of,
    prepare_for_drawings,
    prepare_for_scores,
    score_of,
)
from converter.conversion.events import Written
from converter.conversion.folders import order_warning
from converter.conversion.inputs import Inputs, Leaf
from converter.conversion.kinds import is_drawing, is_music
from converter.conversion.outcome import Outcome
from converter.conversion.outputs import DEFAULT_SUFFIXES, names_by_page, score_name
from converter.conversion.request import AUTO, Request
from converter.conversion.storage import DISK, Storage
from converter.conversion.summary import summary
from converter.conversion.true_size import at_true_size
from converter.page.scan import Page
from converter.review import pictures_of
from converter.runtime.parallel import meanwhile
from exporters.errors import FormatWarning, InputWarning, UsageError
from exporters.formats import (
    Document,
    Kind,
    encoded_files,
    format_for,
    is_saved_result,
    kind_of,
    underlay_beside,
)
from exporters.model.checks import MIN_LENGTH, check_document
from exporters.model.drawing import Drawing
from exporters.model.outline import drawn_size
from exporters.model.placement import rescaled
from exporters.options import WriteOptions

_catching = threading.Lock()  # the warning filters belong to the whole process


def convert(request: Request, outcome: Outcome, storage: Storage = DISK) -> None:
    """Raises what spoils the whole request. What costs one page or file goes to `outcome`."""
    kind = request.stated_kind()
    if saved := next(filter(is_saved_result, request.scans), None):
        _Conversion(request, outcome, storage).saved_result(saved)
    else:
        convert_scans(dict.fromkeys([kind] if kind else get_args(Kind), request), outcome, storage)


def convert_scans(requests: Mapping[Kind, Request], outcome: Outcome, storage: Storage) -> None:
    """The requests are for the same scans. If there are two, each page goes to the one it suits."""
    of_kind = {kind: _Conversion(each, outcome, storage) for kind, each in requests.items()}
    request = next(iter(requests.values()))
    if warning := order_warning(request.scans):
        outcome.warn(warning)
    with closing(Inputs(request.dpi, request.password, outcome, storage)) as inputs:
        if not (leaves := inputs.leaves(request.scans, request.pages)):
            return
        if "drawing" not in requests:
            of_kind["music"].music(inputs, leaves)
        elif "music" not in requests or not any(inputs.those(leaves, is_music)):
            of_kind["drawing"].drawings(inputs, leaves, leaves)
        else:
            others = of_kind["music"].music(inputs, leaves)
            of_kind["drawing"].drawings(inputs, list(inputs.those(others, is_drawing)), leaves)


@dataclass(frozen=True)
class _Conversion:
    request: Request
    outcome: Outcome
    storage: Storage

    def drawings(self, inputs: Inputs, leaves: Sequence[Leaf], among: Sequence[Leaf]) -> None:
        """Files are numbered by their pages' places `among` all that were given."""
        pages = [(leaf.path, leaf.number) for leaf in among]
        names = names_by_page(pages, self.request.outputs, DEFAULT_SUFFIXES["drawing"])
        wanted = set(leaves)
        work = [each for each in zip(among, names, strict=True) if each[0] in wanted]
        self._check([output for _, outputs in work for output in outputs])
        for leaf, outputs in self.outcome.counting(work):
            with self.outcome.attempt(str(leaf)):
                page = meanwhile(partial(inputs.load, leaf), prepare_for_drawings)
                drawing = drawing_of(page, str(leaf), self.request, self.outcome)
                source = str(leaf) if len(among) > 1 else ""
                self._deliver(
                    drawing, outputs, self._options_for(drawing, leaf, page), [page], source
                )

    def music(self, inputs: Inputs, leaves: Sequence[Leaf]) -> Sequence[Leaf]:
        """Returns the pages that are not in the score."""
        outputs = self.request.outputs or [score_name(self.request.scans[0], leaves[0].path)]
        self._check([] if self.request.split else outputs)
        pages, held = inputs.readable(leaves), set()
        if first := meanwhile(
            partial(next, pages, None), partial(prepare_for_scores, self.request)
        ):
            with self.outcome.attempt(leaves[0].path.name):
                score = score_of(chain([first], pages), self.request, self.outcome)
                held = {(page.name, page.number) for page in score.pages}
                for each, files in self._arranged(score, outputs):
                    self._deliver(each, files, self.request.write_options(), inputs.again(leaves))
        return [leaf for leaf in leaves if (leaf.path.name, leaf.number) not in held]

    def saved_result(self, path: Path) -> None:
        request = self.request
        request.check_suits_saved_result(path)
        document = exporters.read(path)
        kind = kind_of(document)
        if request.kind not in (None, kind):
            raise UsageError(f"{path} does not hold what --as says. Leave --as out.")
        replace(request, kind=kind).stated_kind()  # refuses what suits only the other kind
        if isinstance(document, Drawing):
            document = _resized(document, request, path, self.outcome)
        outputs = request.outputs or [path.with_suffix(DEFAULT_SUFFIXES[kind])]
        for each, files in self._arranged(document, outputs):
            self._deliver(each, files, request.write_options())

    def _arranged(
        self, document: Document, outputs: Sequence[Path]
    ) -> Sequence[tuple[Document, Sequence[Path]]]:
        """The names of a split score's files are known only now, so they are checked now."""
        work: Sequence[tuple[Document, Sequence[Path]]] = [(document, outputs)]
        if not isinstance(document, Drawing):
            work = arranged(document, self.request, outputs)
        self._check([file for _, files in work for file in files])
        return work

    def _check(self, outputs: Sequence[Path]) -> None:
        request = self.request
        named = request.force or bool(request.outputs)
        if request.underlay:
            outputs = [*outputs, *filter(None, (underlay_beside(o, request.r12) for o in outputs))]
        self.storage.check(outputs, request.scans + request.libraries, named)

    def _options_for(self, drawing: Drawing, leaf: Leaf, page: Page) -> WriteOptions:
        dpi = ("--dpi", f"{self.request.dpi:g}") if self.request.dpi else ()
        options = replace(self.request.write_options(), scan_arguments=(str(leaf.path), *dpi))
        if not self.request.underlay:
            return options
        from converter.review.underlay import underlay_of

        return replace(options, underlay=underlay_of(drawing, page))

    def _deliver(
        self,
        document: Document,
        outputs: Sequence[Path],
        options: WriteOptions,
        scans: Iterable[Page] | None = None,
        source: str = "",
    ) -> None:
        options = replace(options, warnings=self.outcome.recent_warnings)
        written: list[Path] = []
        for output in outputs:
            with self.outcome.attempt(str(output)):
                shows_scan = format_for(output).shows_scan
                if shows_scan and scans is not None and not options.pictures:
                    options = replace(options, pictures=pictures_of(document, scans))
                kept = document if shows_scan else self.request.without_unasked_stages(document)
                with self._reporting_losses(output):
                    files = encoded_files(kept, output, options)
                for path, data in files.items():
                    self.storage.write(path, data)
                written += files
        if written:
            lines = tuple(summary(document))
            self.outcome.wrote(Written(tuple(written), lines, len(document.doubts), source))
            with self.outcome.attempt(str(written[0])):
                # Only now, because one faulty bar must not cost a whole book.
                check_document(document)

    @contextmanager
    def _reporting_losses(self, output: Path) -> Iterator[None]:
        """Report what a format could not hold."""
        with _catching, warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", FormatWarning)
            yield
        for warning in caught:
            if warning.category is FormatWarning:
                self.outcome.warn(f"{output}: {warning.message}", FormatWarning)


def _resized(drawing: Drawing, request: Request, path: Path, outcome: Outcome) -> Drawing:
    drawing, scale = replace(drawing, units=request.units or drawing.units), request.scale
    if scale == AUTO:
        return (
            at_true_size(drawing, lambda rest: outcome.warn(f"{path} {rest}", InputWarning))
            or drawing
        )
    if request.width_mm:
        width, _ = drawn_size(entity.shape for entity in drawing.entities)
        if width < MIN_LENGTH:
            raise UsageError(f"What {path} holds has no width. Give --scale instead of --width.")
        scale = drawing.scale * request.width_mm / width
    return rescaled(drawing, scale) if scale else drawing
