"""Dimensions, leaders, hatches and the frame, found among the entities of a placed drawing."""
