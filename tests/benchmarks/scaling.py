"""The cost of ten times the rows"""

import tempfile
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np

import copulab as cl
from tests.benchmarks.measure import best_time, figure, header, row

ROWS = 100_000


def tasks(n, folder):
    copula = cl.Student(0.7, 4.5)
    u = copula.sample(n, rng=1)
    path = Path(folder, f"{n}.csv")
    np.savetxt(path, u, delimiter=",", header="x,y", comments="")
    return {
        "sample, Clayton": partial(cl.Clayton(2).sample, n, rng=1),
        "sample, Student": partial(copula.sample, n, rng=1),
        "fit, Gumbel": partial(cl.fit, cl.Gumbel, u),
        "fit, Student": partial(cl.fit, cl.Student, u),
        "empirical copula at every row": lambda: cl.Empirical(u).cdf(u),
        "read a CSV file": partial(cl.read_table, path),
    }


def peak_memory(call):
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def run():
    header("Task", f"{ROWS:,} rows (ms)", f"{10 * ROWS:,} rows (ms)", "Time ×", "Memory ×")
    with tempfile.TemporaryDirectory() as folder:
        small, large = tasks(ROWS, folder), tasks(10 * ROWS, folder)
        for name in small:
            a, b = best_time(small[name]), best_time(large[name])
            memory = peak_memory(large[name]) / peak_memory(small[name])
            row(name, figure(1000 * a), figure(1000 * b), f"{b / a:.1f}", f"{memory:.1f}")
