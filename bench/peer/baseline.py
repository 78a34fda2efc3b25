"""IRKA and low-rank balanced truncation as one would write them on SciPy. A model is (A, B, C, E)."""
import numpy as np
import scipy.linalg as la
from scipy.sparse.linalg import splu

# The usual tolerance of 1e-10 on the Lyapunov residual, which is the square of this one.
ADI_TOLERANCE = 1e-5
ADI_MAX_BATCHES = 100
ADI_WINDOW = 6


def project(model, V, W):
    A, B, C, E = model
    return W.T @ (A @ V), W.T @ B, C @ V, W.T @ (E @ V)


def orthonormal(columns):
    return la.qr(np.column_stack(columns), mode='economic')[0]


def solver(A, E, shift):
    lu = splu(((shift if shift.imag else shift.real) * E - A).tocsc())
    return lambda F, trans='N': lu.solve(F.astype(complex) if shift.imag else F.real.copy(), trans)


def irka(model, shifts, tolerance, max_steps):
    A, B, C, E = model
    random = np.random.default_rng(0)
    right, left = (random.normal(size=(len(shifts), size)) for size in (B.shape[1], C.shape[0]))
    for step in range(1, max_steps + 1):
        V, W = [], []
        for shift, b, c in zip(shifts, right, left):
            if shift.imag < 0:
                continue
            solve = solver(A, E, shift)
            for basis, x in (V, solve(B @ b)), (W, solve(C.T @ c, 'T')):
                basis += [x.real, x.imag] if shift.imag else [x]
        reduced = Ar, Br, Cr, Er = project(model, orthonormal(V), orthonormal(W))
        poles, X = la.eig(la.solve(Er, Ar))
        previous, shifts, right, left = shifts, -poles, la.solve(Er @ X, Br), (Cr @ X).T
        if max(min(abs(shifts - old)) / abs(old) for old in previous) < tolerance:
            break
    return reduced, step


def gramian_factor(A, E, F):
    """Low-rank ADI in residual form, with shifts from a projection on the newest columns."""
    blocks, goal = [], ADI_TOLERANCE * la.norm(F)
    for _ in range(ADI_MAX_BATCHES):
        Q = orthonormal(blocks[-ADI_WINDOW:] or [F])
        poles = la.eigvals(la.solve(Q.T @ (E @ Q), Q.T @ (A @ Q)))
        for pole in poles[poles.imag >= 0]:
            shift = complex(abs(pole.real), pole.imag)
            X = solver(A, E, shift)(F)
            gain = np.sqrt((4 if shift.imag else 2) * shift.real)
            first = gain * (X.real + shift.real / shift.imag * X.imag if shift.imag else X)
            blocks += [first, gain * abs(shift) / shift.imag * X.imag] if shift.imag else [first]
            F = F - gain * (E @ first)
            if la.norm(F) <= goal:
                return np.hstack(blocks)
    raise RuntimeError('ADI did not converge.')


def balanced_truncation(model, order):
    A, B, C, E = model
    R, L = gramian_factor(A, E, B), gramian_factor(A.T, E.T, C.T)
    U, values, Vt = la.svd(L.T @ (E @ R), full_matrices=False)
    weights = values[:order] ** -0.5
    return project(model, R @ (Vt[:order].T * weights), L @ (U[:, :order] * weights))
