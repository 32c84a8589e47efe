"""The pages that were asked for, counted first and decoded one at a time."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path

from converter.conversion.outcome import Outcome
from converter.conversion.storage import DISK, Storage
from converter.page.load import PARTLY_DAMAGED, Scan, open_scan, page_numbers
from converter.page.load_limits import check_dpi
from converter.page.scan import Page
from exporters.errors import InputError, InputWarning


@dataclass(frozen=True)
class Leaf:
    """A page that has not been decoded yet."""

    path: Path
    number: int
    one_of_several: bool  # in its file

    def __str__(self) -> str:
        return f"{self.path.name} page {self.number}" if self.one_of_several else self.path.name


class Inputs:
    """Holds one file open at a time, however many there are."""

    def __init__(
        self, dpi: float | None, password: str | None, outcome: Outcome, storage: Storage = DISK
    ) -> None:
        self._storage = storage
        self._dpi, self._password, self._outcome = check_dpi(dpi), password, outcome
        self._stack = ExitStack()
        self._open: tuple[Path, Scan] | None = None
        self._last: tuple[Leaf, Page] | None = None
        self._damaged: set[Leaf] = set()

    def leaves(self, paths: Sequence[Path], pages: list[int] | None) -> list[Leaf]:
        files: list[Path] = []
        for path in paths:
            with self._outcome.attempt(str(path)):
                files += self._storage.scans_at(path)
        leaves: list[Leaf] = []
        for path in files:
            with self._outcome.attempt(str(path)):
                scan = self._scan(path)
                leaves += (Leaf(path, n, scan.page_count > 1) for n in page_numbers(scan, pages))
        return leaves

    def load(self, leaf: Leaf) -> Page:
        """The last page is kept, since one that is looked at to tell its kind is read next."""
        if self._last is None or self._last[0] != leaf:
            self._last = None
            self._last = leaf, self._scan(leaf.path).page(leaf.number, self._dpi)
            if self._last[1].damaged and leaf not in self._damaged:
                self._damaged.add(leaf)
                self._outcome.warn(f"{leaf} {PARTLY_DAMAGED}", InputWarning)
        return self._last[1]

    def readable(self, leaves: Sequence[Leaf]) -> Iterator[Page]:
        for leaf in self._outcome.counting(leaves):
            page = None
            with self._outcome.attempt(str(leaf)):
                page = self.load(leaf)
            if page is not None:
                yield page

    def those(self, leaves: Sequence[Leaf], test: Callable[[Page], bool]) -> Iterator[Leaf]:
        for leaf in leaves:
            with suppress(InputError):  # reported when the page's turn comes
                if test(self.load(leaf)):
                    yield leaf

    def again(self, leaves: Sequence[Leaf]) -> Iterator[Page]:
        """The readable pages once more. The others have been reported."""
        for leaf in leaves:
            with suppress(InputError):
                yield self.load(leaf)

    def close(self) -> None:
        self._open = None
        self._stack.close()

    def _scan(self, path: Path) -> Scan:
        if self._open is None or self._open[0] != path:
            self.close()
            self._open = (
                path,
                self._stack.enter_context(open_scan(path, self._password, self._storage.open)),
            )
        return self._open[1]
