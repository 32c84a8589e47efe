"""Hymns and lead sheets from an engraver that the detector never trained on."""
