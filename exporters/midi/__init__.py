"""Standard MIDI files: the score as it is played."""

from exporters.midi.document import midi_bytes

__all__ = ["midi_bytes"]
