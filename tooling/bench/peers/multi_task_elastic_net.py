"""multi_task_elastic_net.py X Y ROWS LASSO_SHARE LEAST_PENALTY BREACH OUT: a path of 100 penalties. Prints seconds as JSON.

enet_path is the warm-started path behind MultiTaskElasticNet. It is timed at the loosest tolerance, in powers of ten, at
which every solution meets the optimality conditions to BREACH times the largest gradient at zero. OUT gets the last
solution. All three files hold raw doubles, row by row.
"""
import json
import sys
import time
import warnings

import numpy as np
from sklearn.linear_model import enet_path

x, y = (np.fromfile(path).reshape(int(sys.argv[3]), -1) for path in sys.argv[1:3])
share, least, wanted = map(float, sys.argv[4:7])
warnings.simplefilter("ignore")
for tolerance in 10.0 ** -np.arange(3, 14):
    started = time.perf_counter()
    z, u = np.asfortranarray((x - x.mean(0)) / x.std(0)), np.asfortranarray((y - y.mean(0)) / np.sqrt(y.var(0).mean()))
    largest = np.linalg.norm(z.T @ u, axis=1).max() / len(z)
    lassos = largest * np.geomspace(1, least, 100)
    path = enet_path(z, u, l1_ratio=share, alphas=lassos / share, tol=tolerance, max_iter=100_000)[1].T
    seconds = time.perf_counter() - started
    breach = 0.0
    for lasso, values in zip(lassos, path):
        pull = z.T @ (u - z @ values) / len(z)
        norms = np.linalg.norm(values, axis=1)
        kept = norms > 0
        pull[kept] -= (lasso / share - lasso + lasso / norms[kept, None]) * values[kept]
        breach = max(breach, (np.linalg.norm(pull, axis=1) - lasso * ~kept).max() / largest)
    if breach <= wanted:
        break
(path[-1] * np.sqrt(y.var(0).mean()) / x.std(0)[:, None]).tofile(sys.argv[7])
print(json.dumps({"seconds": seconds, "breach": breach}))
