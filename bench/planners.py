"""Plans by other methods: python planners.py DATASET R0 CAP SHORT_SUM AMPLE_SUM. Prints one JSON object.

Times are for the planning alone, without the start of Python or the reading of the files.
"""
import json
import sys
import time
from pathlib import Path

import cvxpy as cp
import numpy as np
import pandas as pd
import scipy.sparse as sp
from scipy.sparse.linalg import eigs, eigsh


def read(folder, r0):
    links = pd.read_csv(folder / "adjacency.csv")
    rates = pd.read_csv(folder / "curing.csv", index_col="node")["curing_rate"]
    ends = [rates.index.get_indexer(links[end]) for end in ("target", "source")]
    b = sp.csr_array((links["weight"], ends), shape=(len(rates),) * 2)
    if json.loads((folder / "config.json").read_text())["direction"] == "undirected":
        b = b + b.T
    return b * (r0 / radius(b, rates.to_numpy())), rates.to_numpy()


def radius(b, curing):
    """R0: the spectral radius of B over the curing rates."""
    return eigs(sp.diags_array(1 / curing) @ b, k=1, which="LR", v0=np.ones(len(curing)), tol=1e-8)[0][0].real


def geometric_program(b, curing, cap=None, total=None):
    """The convex form of Preciado et al.: the cheapest plan, or with a total the fastest decay."""
    entries = b.tocoo()
    logs, budget = cp.Variable(len(curing)), cp.Variable(len(curing), nonneg=True)
    decay = 0 if total is None else cp.Variable()
    by_row = sp.csr_array((np.ones(b.nnz), (entries.row, np.arange(b.nnz))), shape=(len(curing), b.nnz))
    pressure = by_row @ cp.exp(np.log(entries.data) + logs[entries.col] - logs[entries.row])
    limits = [pressure <= curing + budget - decay, cp.sum(logs) == 0]
    limits += [budget <= cap] if total is None else [cp.sum(budget) <= total]
    problem = cp.Problem(cp.Minimize(cp.sum(budget) if total is None else -decay), limits)
    try:
        problem.solve(solver=cp.CLARABEL)
    except cp.SolverError:
        # Clarabel gives up on some of these problems, and CVXPY's other cone solver then gets its turn.
        problem.solve(solver=cp.SCS, time_limit_secs=60)
    return np.maximum(budget.value, 0)


def growth_rate(b, curing):
    return eigs(b - sp.diags_array(curing), k=1, which="LR", v0=np.ones(len(curing)), ncv=60, tol=1e-9)[0][0].real


def cost_if_enough(b, curing, budget):
    """A solver that stops early can return a cheap plan under which the infection still grows."""
    growth = growth_rate(b, curing + budget)
    print(f"Growth rate under CVXPY's capped plan: {growth:.2g}", file=sys.stderr)
    return budget.sum() if growth < 1e-5 else None


def endemic_mean(b, curing):
    level = np.ones(len(curing))
    while True:
        pressure = b @ level
        level, before = pressure / (pressure + curing), level
        if np.abs(level - before).max() < 1e-11:
            return level.mean()


def netshield(b, curing, batch):
    """The nodes that the greedy rule of Tong et al. takes until the rest is stable, with a new eigenvector each batch."""
    kept = np.ones(len(curing), bool)
    while True:
        mask = sp.diags_array(kept * 1.0)
        a = (mask @ (b + b.T) @ mask / 2).tocsr()
        (value,), vector = eigsh(a, k=1, which="LA", v0=np.ones(len(curing)))
        vector = np.abs(vector[:, 0])
        score = 2 * value * vector**2
        for _ in range(batch):
            node = np.argmax(np.where(kept, score, -np.inf))
            kept[node] = False
            score -= 2 * a[[node]].toarray()[0] * vector * vector[node]
            if radius(b[kept][:, kept], curing[kept]) < 1:
                return int((~kept).sum())


def timed(plan, judge=lambda value: value):
    started = time.perf_counter()
    value = plan()
    seconds = time.perf_counter() - started
    return {"value": judge(value), "seconds": seconds}


if __name__ == "__main__":
    r0, cap, short, ample = map(float, sys.argv[2:])
    b, curing = read(Path(sys.argv[1]), r0)
    print(json.dumps({
        "capped": timed(lambda: geometric_program(b, curing, cap=cap), lambda u: cost_if_enough(b, curing, u)),
        "ample": timed(lambda: geometric_program(b, curing, total=ample), lambda u: growth_rate(b, curing + u)),
        "short": timed(lambda: geometric_program(b, curing, total=short), lambda u: endemic_mean(b, curing + u)),
        "netshield": timed(lambda: netshield(b, curing, len(curing))),
        "netshieldPlus": timed(lambda: netshield(b, curing, 1)),
    }))
