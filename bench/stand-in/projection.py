"""Projects a structure to a given number of coordinates in plain SciPy: one real factorisation and block Lanczos.

Usage: projection.py FILE.mat COORDINATES. It prints the H2 norm of the result, as JSON.
"""
import json
import sys

import numpy as np
import scipy.io
import scipy.linalg as la
import scipy.sparse
from scipy.sparse.linalg import splu

data = scipy.io.loadmat(sys.argv[1])
M, D, K = (data[name].tocsc() for name in 'MDK')
B, C = (data[name].toarray() if scipy.sparse.issparse(data[name]) else data[name] for name in 'BC')
size = int(sys.argv[2])

solve = splu(K, permc_spec='MMD_AT_PLUS_A', diag_pivot_thresh=0, options={'SymmetricMode': True}).solve
V = np.empty((K.shape[0], size), order='F')
X, count = solve(np.hstack([B, C.T])), 0
while count < size:
    for _ in range(2):
        X = X - V[:, :count] @ (V[:, :count].T @ (K @ X))
        X = la.solve_triangular(la.cholesky(X.T @ (K @ X)), X.T, trans='T').T
    width = min(X.shape[1], size - count)
    V[:, count:count + width] = X[:, :width]
    count += width
    X = solve(M @ X)

Mr, Dr, Kr = (V.T @ (matrix @ V) for matrix in (M, D, K))
squares, modes = la.eigh(Kr, Mr)
b, c = modes.T @ (V.T @ B), C @ V @ modes
# The damping is proportional, so the H2 norm is a sum over pairs of modes.
d = np.einsum('ij,ij->j', modes, Dr @ modes)
both = d[:, None] + d
overlap = both / ((squares[:, None] - squares) ** 2 + both * (d[:, None] * squares + squares[:, None] * d))
print(json.dumps({'h2': np.sqrt(np.sum((c.T @ c) * (b @ b.T) * overlap))}))
