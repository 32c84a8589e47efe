"""Generated pages of music, with exact labels, to train the symbol detector on."""
