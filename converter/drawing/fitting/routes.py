"""Follow pieces from end to end."""

from collections.abc import Iterator

import numpy as np

from converter.runtime.arrays import Indices, Mask, Points


def follow(links: Indices, wanted: Mask) -> Iterator[list[int]]:
    """Each wanted piece once, in routes: open ones first, and then rings.

    `links` gives, for each end, the end that it leads on to, or -1. A piece is named by the end
    where the route enters it.
    """
    ends = np.flatnonzero(np.repeat(wanted, 2))
    waiting, onward = wanted.tolist(), links.tolist()
    for end in ends[np.argsort(links[ends] >= 0, kind="stable")].tolist():
        route = []
        while end >= 0 and waiting[end // 2]:
            waiting[end // 2] = False
            route.append(end)
            end = onward[end ^ 1]
        if route:
            yield route


def linked(links: Indices) -> Mask:
    """The pieces of which either end leads on."""
    return (links[::2] >= 0) | (links[1::2] >= 0)


def links_between(points: Points, wanted: Mask) -> Indices:
    """Link the ends of wanted pieces wherever exactly two of them share a point."""
    ends = np.flatnonzero(np.repeat(wanted, 2))
    ends = ends[np.argsort(points[ends], kind="stable")]
    same = np.concatenate([[False], points[ends[1:]] == points[ends[:-1]], [False]])
    firsts = np.flatnonzero(same[1:-1] & ~same[:-2] & ~same[2:])
    links = np.full(len(points), -1)
    links[ends[firsts]], links[ends[firsts + 1]] = ends[firsts + 1], ends[firsts]
    return links
