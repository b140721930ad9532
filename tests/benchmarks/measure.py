"""Timing, and tables in Markdown."""

import time


def best_time(call, budget=0.6):
    """The least time of repeated calls, in seconds: at least three, unless one takes over 2 s."""
    times = []
    while sum(times) < budget or (len(times) < 3 and min(times) < 2):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return min(times)


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*cells):
    row(*cells)
    print("|---" + "|--:" * (len(cells) - 1) + "|")


def figure(x):
    """Two or three significant digits, with no exponent."""
    return f"{x:,.0f}" if x >= 10 else f"{x:.1f}" if x >= 1 else f"{x:.2f}"
