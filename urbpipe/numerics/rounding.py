"""Whole numbers that add up through a tree: largest remainder, from the top down.

A tree is each node's parent, or `TOP`. Its leaves come first, in the order of the figures' rows.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from urbpipe.numerics.series import Floats, Ints

TOP = -1
_STEPS = 2**20  # remainders are compared in this many steps, so that noise does not break a tie


class _Level(NamedTuple):
    """The nodes at one depth, with siblings together."""

    nodes: Ints
    parents: Ints
    starts: Ints
    """Where each parent's nodes start."""
    family: Ints
    """Each node's position in `parents`."""

    def summed(self, values: Floats) -> Floats:
        return np.add.reduceat(values[self.nodes], self.starts)


def nearest(values: Floats) -> Floats:
    """Halves go up, even if noise has left them just short."""
    return np.floor(values + 0.5 + 1e-6)


def nest(groups: Iterable[Ints], leaves: int, loose: Ints) -> Ints:
    """The tree of those groups of leaves that nest. One that cuts across a smaller one is passed over.

    The `loose` leaves that end up in no group make one of their own.
    """
    groups = sorted(groups, key=len)
    parent, size = np.full(leaves + len(groups) + 1, TOP), np.ones(leaves + len(groups), int)
    top, node = np.arange(leaves), leaves
    for members in groups:
        held = np.unique(top[members])
        if len(members) and size[held].sum() == len(members):
            parent[held] = top[members] = node
            size[node] = len(members)
            node += 1
    parent[loose[parent[loose] == TOP]] = node
    return parent[: node + 1]


def round_populations(total: Floats, urban: Floats, parent: Ints) -> tuple[Floats, Floats]:
    """Leaf × year: totals first, then urban within them. A whole rural figure, such as none, is kept."""
    whole = round_tree(total, parent)
    rural = _snapped(total - urban)
    kept = np.where(rural == np.floor(rural), whole - rural, np.nan)
    return whole, round_tree(urban, parent, most=whole, fixed=kept)


def round_tree(
    exact: Floats,
    parent: Ints,
    *,
    most: Floats | float = np.inf,
    fixed: Floats | float = np.nan,
    tops: Floats | float = np.nan,
) -> Floats:
    """Round leaf × year figures, which are not negative. NaN stays.

    In order of precedence: a leaf is `fixed` where that is not NaN, and no more than `most`; a whole figure
    is kept; a top node is its figure in `tops` (node × year), or else its sum rounded; and every other
    node is its sum rounded up or down.
    """
    levels, leaves, missing = _levels(parent), len(exact), np.isnan(exact)
    # A node must stay within least and greatest, and should stay within low and high.
    value, least, greatest, low, high = np.zeros((5, len(parent), exact.shape[1]))
    value[:leaves] = np.where(missing, 0, exact)
    least[:leaves], greatest[:leaves] = np.fmax(fixed, 0), np.fmax(np.fmin(fixed, most), 0)
    high[:leaves] = greatest[:leaves]

    def narrow(nodes: Ints | slice) -> None:
        value[nodes] = own = _snapped(value[nodes])
        down, up = np.floor(own), np.ceil(own)
        kept = down.clip(least[nodes], greatest[nodes])
        low[nodes], high[nodes] = down.clip(low[nodes], high[nodes]), up.clip(low[nodes], high[nodes])
        for bound in (least, greatest, low, high):
            bound[nodes] = np.where(down == up, kept, bound[nodes])

    low[:leaves] = least[:leaves]
    narrow(slice(leaves))
    for level in reversed(levels):
        for each in (value, least, greatest, low, high):
            each[level.parents] = level.summed(each)
        narrow(level.parents)

    wanted = np.where(np.isnan(tops), nearest(value), tops).clip(least, greatest)
    whole = np.where(parent[:, None] == TOP, wanted, low)
    for level in levels:
        # One pass is enough, unless fixed leaves force others further than the next whole number.
        while (short := whole[level.parents] - level.summed(whole)).any():
            nodes, step = level.nodes, np.sign(short)[level.family]
            moved = whole[nodes] + step
            free = (least[nodes] <= moved) & (moved <= greatest[nodes])
            distance = np.minimum(np.abs(moved - value[nodes]), 100) + 200 * (moved > high[nodes])
            rank = _rank(np.where(free, distance, 400), level)
            whole[nodes] += step * (free & (rank < np.abs(short)[level.family]))
    return np.where(missing, np.nan, whole[:leaves])


def _snapped(values: Floats) -> Floats:
    """A count that has been through a share or a logarithm comes back not quite whole."""
    whole = np.rint(values)
    return np.where(np.abs(values - whole) <= 1e-6 + 1e-13 * whole, whole, values)


def _levels(parent: Ints) -> list[_Level]:
    """From the top nodes' children down."""
    levels, above = [], parent == TOP
    while len(nodes := np.flatnonzero(above := above[parent] & (parent != TOP))):
        nodes = nodes[np.argsort(parent[nodes], kind="stable")]
        levels.append(_Level(nodes, *np.unique(parent[nodes], return_index=True, return_inverse=True)))
    return levels


def _rank(distance: Floats, level: _Level) -> Ints:
    """Each node's place among its siblings, by a distance under 512. A tie goes to the first."""
    key = np.rint(distance * _STEPS).astype(np.int64) + level.family[:, None] * (512 * _STEPS)
    order = np.ascontiguousarray(key.T).argsort(kind="stable")
    rank = np.empty_like(order)
    np.put_along_axis(rank, order, np.arange(len(key)) - level.starts[level.family], axis=1)
    return rank.T
