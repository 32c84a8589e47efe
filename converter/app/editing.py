"""A result that is open: its readings, the steps that correct it, and what the editor shows."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from converter.app import stored
from converter.app.changes import View, changes
from converter.app.drawing_view import DrawingView
from converter.conversion.correcting import Correction, correct
from exporters.errors import UnscanError, UsageError
from exporters.formats import Document
from exporters.model.drawing import Drawing
from exporters.model.score import Score
from exporters.pictures import DrawingPictures, Pictures, ScorePictures

KEPT_STATES = 50  # undoing further than this applies all earlier steps again


class StaleError(UsageError):
    """The editor that asks has not seen the last step."""


@dataclass(frozen=True)
class History:
    steps: tuple[tuple[Correction, ...], ...] = ()  # each is one action of the user's
    done: int = 0  # the rest have been undone, and can be redone
    revision: int = 0  # counts every step, undo and redo

    @property
    def corrections(self) -> list[Correction]:
        return [correction for step in self.steps[: self.done] for correction in step]


class OpenResult:
    """A step is applied, then drawn, then saved. One that fails on the way leaves no trace."""

    def __init__(self, original: Document, pictures: Pictures | None, path: Path) -> None:
        self.pictures, self._original, self._path = pictures, original, path
        self.history = stored.load(path, History) if path.exists() else History()
        self._states: dict[int, Document] = {}  # by the number of steps done
        self._draw = _view_for(original, pictures)
        self.warning = ""
        try:
            self.document = self._document_at(self.history)
        except UsageError:
            self._stop_at_first_refusal()
        self.view = self._draw(self.document, self.history.corrections)

    @property
    def position(self) -> dict[str, int]:
        history = self.history
        undone = len(history.steps) - history.done
        return {"revision": history.revision, "done": history.done, "undone": undone}

    def get_ready(self) -> None:
        """The first solving of a score does the work that all later ones reuse."""
        if isinstance(self.document, Score) and self.document.readings:
            with suppress(UnscanError):  # the first correction will say it
                correct(self.document, [])

    def require_revision(self, revision: int) -> None:
        if revision != self.history.revision:
            raise StaleError("This result was changed in another tab. Look again, and repeat that.")

    def correct(self, step: Sequence[Correction]) -> dict[str, Any]:
        """This and `move` give the changes to the view."""
        done = self.history.done
        history = replace(self.history, steps=(*self.history.steps[:done], tuple(step)))
        found = self._go(replace(history, done=done + 1), correct(self.document, step))
        self._states = {at: state for at, state in self._states.items() if at <= done + 1}
        return found

    def move(self, steps: int) -> dict[str, Any]:
        """Back to undo, and on to redo."""
        done = min(max(self.history.done + steps, 0), len(self.history.steps))
        history = replace(self.history, done=done)
        return self._go(history, self._document_at(history))

    def _go(self, history: History, document: Document) -> dict[str, Any]:
        history = replace(history, revision=history.revision + 1)
        view = self._draw(document, history.corrections)
        found = changes(self.view, view)
        stored.save(self._path, history)
        self._states[self.history.done] = self.document
        self._states[history.done] = document
        near = range(history.done - KEPT_STATES, history.done + KEPT_STATES)
        self._states = {at: state for at, state in self._states.items() if at in near}
        self.history, self.document, self.view = history, document, view
        return found

    def _stop_at_first_refusal(self) -> None:
        """An upgrade may solve a score otherwise. The steps from there on are kept, as undone."""
        self.document = self._original
        for done, step in enumerate(self.history.steps):
            try:
                self.document = correct(self.document, step)
            except UsageError as error:
                self.warning = f"Corrections from number {done + 1} on were undone. {error}"
                self.history = replace(self.history, done=done)
                return

    def _document_at(self, history: History) -> Document:
        start = max((at for at in self._states if at <= history.done), default=0)
        rest = [correction for step in history.steps[start : history.done] for correction in step]
        known = self._states.get(start, self._original)
        return correct(known, rest) if rest else known


def _view_for(
    document: Document, pictures: Pictures | None
) -> Callable[[Any, Sequence[Correction]], View]:
    if isinstance(document, Drawing):
        return DrawingView(document, pictures if isinstance(pictures, DrawingPictures) else None)
    from converter.app.score_view import ScoreView  # the engraver is slow to import

    view = ScoreView(pictures if isinstance(pictures, ScorePictures) else None)
    return lambda score, _: view(score)
