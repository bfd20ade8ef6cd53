"""scikit_learn.py FILE.csv COMPONENTS FOLDS SCALE: the response is the first column. Prints seconds and RMSECV as JSON.

One fit for each fold gives every component count, which is the quickest way to use PLSRegression.
"""
import json
import sys
import time

import numpy as np
from sklearn.cross_decomposition import PLSRegression

table = np.loadtxt(sys.argv[1], delimiter=",")
y, x = table[:, 0], table[:, 1:]
components, folds, scale = int(sys.argv[2]), int(sys.argv[3]), sys.argv[4] == "scale"
started = time.perf_counter()
squares = np.zeros(components)
for fold in range(folds):
    held = np.arange(len(y)) % folds == fold
    model = PLSRegression(components, scale=scale).fit(x[~held], y[~held])
    unit = y[~held].std(ddof=1) if scale else 1
    path = y[~held].mean() + unit * np.cumsum(model.transform(x[held]) * model.y_loadings_[0], axis=1)
    squares += ((path - y[held, None]) ** 2).sum(axis=0)
print(json.dumps({"seconds": time.perf_counter() - started, "rmsecv": np.sqrt(squares / len(y))[:, None].tolist()}))
