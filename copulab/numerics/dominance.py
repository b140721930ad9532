"""Counting the rows of a table that lie below a point, without comparing every pair."""

import numpy as np

from copulab.numerics.arrays import Array, blocks

_ROWS = 2048
"""Rows held in one table of bit sets, which then takes half a megabyte."""


def count_below(data: Array, points: Array | None = None) -> Array:
    """For each point, the number of rows of the data that are at most it in every column.

    ``data`` has shape (n, d) and ``points`` (m, d). Without points, the rows themselves are used,
    and each counts itself. Memory is linear in n + m. Time grows like (n + m) log n in two
    dimensions, and like n m d / 64 above.
    """
    # On each axis, the rows at or below a point are the first few in sorted order.
    orders, cuts = [], []
    for j, column in enumerate(data.T):
        order = column.argsort()
        wanted = column if points is None else points[:, j]
        # Searching is several times quicker for values that come in order.
        turn = order if points is None else wanted.argsort()
        cut = np.empty(len(wanted), dtype=np.int32)
        cut[turn] = column[order].searchsorted(wanted[turn], side="right")
        orders.append(order)
        cuts.append(cut)
    count = _by_digits if len(orders) == 2 and len(data) > _ROWS else _by_bit_sets
    return count(orders, cuts).astype(np.int64)  # 32 bits halve the time, but products need more


def _running_count(flags: Array) -> Array:
    """Entry k is the number of true flags among the first k."""
    counts = np.zeros(len(flags) + 1, dtype=np.int32)
    np.cumsum(flags, dtype=np.int32, out=counts[1:])
    return counts


def _by_bit_sets(orders: list[Array], cuts: list[Array]) -> Array:
    """Hold each axis's rows below a point as a set of bits; intersect the sets and count."""
    total = np.zeros(len(cuts[0]), dtype=np.int32)
    for rows in blocks(len(orders[0]), _ROWS):
        size = rows.stop - rows.start
        tables = []
        for order, cut in zip(orders, cuts):
            here = (rows.start <= order) & (order < rows.stop)
            word, bit = np.divmod(order[here] - rows.start, 64)
            # Line k of the table is the set of the k lowest of these rows.
            table = np.zeros((size + 1, (size + 63) // 64), dtype=np.uint64)
            table[np.arange(1, size + 1), word] = np.uint64(1) << bit.astype(np.uint64)
            tables.append((np.bitwise_or.accumulate(table, out=table), _running_count(here)[cut]))
        for block in blocks(len(total), _ROWS):
            sets = (table.take(line[block], axis=0) for table, line in tables)
            common = next(sets)
            for other in sets:
                common &= other
            total[block] += np.einsum("ij->i", np.bitwise_count(common), dtype=np.uint16)
    return total


def _by_digits(orders: list[Array], cuts: list[Array]) -> Array:
    """Count the y-ranks under a limit among the first rows in x-order, digit by binary digit.

    Each point keeps the stretch of ranks that agree with its limit in the digits so far. Where
    the limit has a 1, those with a 0 are smaller and are counted. Moving all the zeros to the
    front, in order, keeps every stretch in one piece. (This is a wavelet matrix.)
    """
    n = len(orders[0])
    ranks = np.empty(n, dtype=np.int32)
    ranks[orders[1]] = np.arange(n)
    ranks = ranks[orders[0]]
    stop, limit = cuts[0].copy(), cuts[1]
    start, total = np.zeros_like(stop), np.zeros_like(stop)
    for digit in reversed(range(n.bit_length())):
        is_zero = ranks & (1 << digit) == 0
        zeros = _running_count(is_zero)
        for b in blocks(len(total)):
            one = limit[b] >> digit & 1
            before, through = zeros.take(start[b]), zeros.take(stop[b])
            total[b] += one * (through - before)
            start[b] = before + one * (zeros[-1] + start[b] - 2 * before)
            stop[b] = through + one * (zeros[-1] + stop[b] - 2 * through)
        ranks = np.concatenate([ranks.compress(is_zero), ranks.compress(~is_zero)])
    return total
