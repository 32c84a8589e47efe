"""Generate the rows that train the recogniser of scores: chord symbols, lyrics and figures."""
