"""Generate worn rows of lettering, with what they say, to train the recogniser."""
