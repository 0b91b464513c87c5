"""Times SciPy's dense exponential and its Frechet derivative.

    python scipy_dense.py MATRICES.bin ORDER

The file holds A and E, column by column, as little-endian doubles. Prints one JSON object with the
best seconds for each function, and the sum of each result's entries.
"""

import json
import sys
import time
from collections.abc import Callable

import numpy as np
import scipy.linalg as la

SECONDS_EACH = 0.5


def best(function: Callable[[], np.ndarray]) -> dict[str, float]:
    times: list[float] = []
    while len(times) < 3 or sum(times) < SECONDS_EACH:
        start = time.perf_counter()
        result = function()
        times.append(time.perf_counter() - start)
    return {"seconds": min(times), "sum": float(result.sum())}


def main() -> None:
    order = int(sys.argv[2])
    stored = np.fromfile(sys.argv[1], "<f8").reshape(2, order, order)
    a, e = (np.ascontiguousarray(matrix.T) for matrix in stored)
    exp = best(lambda: la.expm(a))
    exp["sum"] -= order
    frechet = best(lambda: la.expm_frechet(a, e, compute_expm=False))
    print(json.dumps({"exp0": exp, "frechet": frechet}))


if __name__ == "__main__":
    main()
