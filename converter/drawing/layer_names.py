"""The layers that say only how a traced stroke looks."""

SOLID_LAYER, DASHED_LAYER, CHAIN_LAYER, FILL_LAYER = "LINES", "DASHED", "CENTRE", "FILLS"
