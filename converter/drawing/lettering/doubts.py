"""Say which labels a person should look at, and why."""

from converter.drawing.lettering.labels import Label
from exporters.model.drawing import Doubt, Entity

SURE = 0.9  # of a word's certainty


def doubt_about(label: Label, entity: Entity) -> Doubt | None:
    """One for the whole label, which points at its least certain word."""
    unsure = [word for word in label.words if word.certainty < SURE or len(word.unexplained)]
    if not unsure:
        return None
    worst = min(unsure, key=lambda word: word.certainty)
    quoted = ", ".join(f"“{word.text}”" for word in unsure)
    reason = f"{quoted} may be misread"
    if len(worst.unexplained):
        reason += ", as ink beside it was not read and stays as strokes"
    at = complex(worst.ink.mean())
    return Doubt(
        reason,
        (at.real, at.imag),
        entities=(entity.id,),
        runners_up=entity.runners_up,
        risk=round(1 - worst.certainty, 3),
    )
