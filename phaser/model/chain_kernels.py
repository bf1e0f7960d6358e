"""Stringing calls into chains in which each is linked firmly to the one before."""

import numpy as np

from phaser.jit import kernel


@kernel
def chain_calls(
    calls: np.ndarray,
    anchors: np.ndarray,
    links: np.ndarray,
    previous: np.ndarray,
    following: np.ndarray,
    strengths: np.ndarray,
    firsts: np.ndarray,
    signs: np.ndarray,
) -> None:
    """`anchors[site]` are the earlier calls that it may follow, or -1; the rest is filled in.

    A call joins the chain of its strongest link, after the last member that it is linked to in
    the same sense. Members beyond that one become a chain of their own.
    """
    for site in calls:
        best = -1
        for index in range(anchors.shape[1]):
            if anchors[site, index] >= 0 and (
                best < 0 or abs(links[site, index]) > abs(links[site, best])
            ):
                best = index
        if best < 0:
            continue
        member, sense, chosen = int(anchors[site, best]), links[site, best] > 0, best
        while following[member] >= 0:
            member = following[member]
            sense ^= strengths[member] < 0
            for index in range(anchors.shape[1]):
                if anchors[site, index] == member and (links[site, index] > 0) == sense:
                    chosen = index
        member = anchors[site, chosen]
        if following[member] >= 0:
            previous[following[member]] = -1
        previous[site], following[member], strengths[site] = member, site, links[site, chosen]
    for site in calls:
        before = previous[site]
        firsts[site] = site if before < 0 else firsts[before]
        signs[site] = 1 if before < 0 else signs[before] if strengths[site] > 0 else -signs[before]
