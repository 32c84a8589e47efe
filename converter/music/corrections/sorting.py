"""Hand each correction to the stage that it concerns."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from converter.music import ids
from converter.music.corrections.checks import check_correction, missing
from converter.music.corrections.marks import with_marks
from converter.music.corrections.results import finished
from converter.music.corrections.systems import corrected_system
from converter.music.memo import Memo
from converter.music.notation.model import PageNotation
from converter.music.parts import PartPlan
from exporters.errors import UsageError
from exporters.model import score_corrections as say
from exporters.model.score import Score
from exporters.model.score_corrections import ScoreCorrection


class Corrections:
    def __init__(self, corrections: Sequence[ScoreCorrection], plan: PartPlan) -> None:
        """`plan` is the parts as they were read."""
        self.plan = plan
        self.sets_signatures = any(
            isinstance(each, say.SetClef | say.SetKey | say.SetMetre) for each in corrections
        )
        self._of_systems: dict[int, list[tuple[ScoreCorrection, int, PartPlan]]] = defaultdict(list)
        self._of_result: list[tuple[ScoreCorrection, PartPlan]] = []
        # A later change to the notes may take away what an earlier correction of the result names.
        self._lapsing = 0
        for index, correction in enumerate(corrections):
            check_correction(correction, self.plan)
            self._sort(index, correction)

    def on_page(self, page: PageNotation, first_system: int, memo: Memo) -> PageNotation:
        systems = []
        for number, system in enumerate(page.systems, start=first_system):
            for correction, index, plan in self._of_systems.get(number, ()):
                system = memo(corrected_system, system, correction, index, plan.of_system(number))
            systems.append(system)
        return replace(page, systems=tuple(systems))

    def on_result(self, score: Score) -> Score:
        for index, (correction, plan) in enumerate(self._of_result):
            if isinstance(correction, say.SetInstrument):
                part, _ = self.plan.roster[plan.roster.index((correction.part, 0))]
                correction = replace(correction, part=part)
            try:
                if isinstance(correction, say.SetMark | say.SetSlur):
                    score = with_marks(score, correction)
                else:
                    score = finished(score, correction)
            except UsageError:
                if index >= self._lapsing:
                    raise
        return score

    def _sort(self, index: int, correction: ScoreCorrection) -> None:
        match correction:
            case say.GroupStaves(staves):
                self.plan = self.plan.regrouped(staves)
            case say.SetStaffPart(bar, part, to_part, staff, to_staff):
                slots = (part, staff - 1), (to_part, to_staff - 1)
                self.plan = self.plan.with_staff_moved(self._system_of(bar), *slots)
            case _ if (subject := _subject_on_page(correction)) is not None:
                self._of_systems[self._system_of(subject)].append((correction, index, self.plan))
            case _:
                self._of_result.append((correction, self.plan))
                return
        self._lapsing = len(self._of_result)
        if isinstance(correction, say.SetTie):
            self._of_result.append((correction, self.plan))

    def _system_of(self, subject: int) -> int:
        if not 0 <= ids.system_of(subject) < len(self.plan.slots):
            raise missing(subject)
        return ids.system_of(subject)


def _subject_on_page(correction: ScoreCorrection) -> int | None:
    """The id that leads to the system whose reading a correction changes, if it changes one."""
    match correction:
        case say.Remove(subject):
            return None if ids.is_derived(subject) else subject
        case say.SetTuplet(chords):
            return chords[0]
        case say.SetPitch(note) | say.SetAccidental(note) | say.SetTie(note):
            return note
        case say.SetLength(chord) | say.SetVoice(chord) | say.AddToChord(chord):
            return chord
        case say.SetKey(bar) | say.SetMetre(bar) | say.RemoveBarline(bar):
            return bar
        case say.AddNote(place) | say.AddBarline(place) | say.SetClef(place):
            return place
    return None
