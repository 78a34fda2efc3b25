"""Norms of a response, each as an interval that holds the truth. A wide interval decides nothing."""
from copy import copy
from dataclasses import dataclass

import numpy as np
import scipy.linalg as la
import scipy.sparse as sp

from modal import EPS, growth, points

# On a panel no longer than its distance from every pole, four Gauss points are right to about 1e-5.
NODES, WEIGHTS = np.polynomial.legendre.leggauss(4)
QUADRATURE_ERROR = 3e-4
# Samples are then within a few percent of each peak, and three closer looks bring that below 1e-5.
PEAK_SHORTFALL, PEAKS_REFINED, ZOOMS, PEAK_ERROR = 0.85, 12, 3, 1e-4
MOST_HALVINGS = 90
# Beyond the fastest pole by this factor, a response falls as 1/ω or not at all.
TAIL = 1e3
ENTRIES_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class Range:
    low: float
    high: float

    def over(self, other):
        return Range(self.low / other.high, self.high / other.low if other.low else np.inf)

    def hull(self, other):
        return Range(min(self.low, other.low), max(self.high, other.high))


INFINITE, UNKNOWN = Range(np.inf, np.inf), Range(0, np.inf)


def around(value, noise):
    return Range(max(0.0, float(value - noise)), float(value + noise)) if np.isfinite(value + noise) else UNKNOWN


def gains(G):
    G = np.nan_to_num(G.astype(complex))
    return np.linalg.norm(G, axis=(1, 2)) if min(G.shape[1:]) == 1 else np.linalg.svd(G, compute_uv=False)[:, 0]


class Exported:
    """Matrices as a file holds them, evaluated by direct solves that are refined in extended precision."""

    def __init__(self, file, dt):
        dense = lambda X: np.asarray(X.toarray() if sp.issparse(X) else X, float)
        self.A, self.B, self.C, self.D = (dense(file[name]) for name in "ABCD")
        self.E, self.dt = dense(file["E"]) if "E" in file else np.eye(len(self.A)), dt
        self.shifted = self.A.astype(np.longdouble) - (0 if dt is None else self.E)
        self.poles, self.doubts = self._poles()

    def _poles(self):
        """The finite poles, and for each a bound from its own residual."""
        A = self.shifted.astype(float)
        is_plain = np.array_equal(self.E, np.eye(len(A)))
        poles, W, V = la.eig(A, None if is_plain else self.E, left=True)
        finite = np.isfinite(poles)
        poles, W, V = poles[finite], W[:, finite], V[:, finite]
        residuals = abs(A @ V - self.E @ V * poles) + EPS * (abs(A) @ abs(V) + abs(self.E) @ abs(V * poles))
        return poles, 10 * (abs(W) * residuals).sum(0) / abs((W.conj() * (self.E @ V)).sum(0))

    def channel(self, outputs, inputs):
        own = copy(self)
        own.B, own.C, own.D = self.B[:, inputs], self.C[outputs], self.D[outputs, inputs]
        return own

    def is_stable(self):
        """None where a pole is too near the boundary to tell."""
        rates = growth(self.poles, self.dt)
        doubts = self.doubts
        if self.dt is not None:
            # The bound of a defective pole is infinite, but a delay is far from the circle.
            doubts = np.where(abs(self.poles + 1) < 0.1, 0, doubts)
        return False if (rates > doubts).any() else True if (rates < -doubts).all() else None

    def at(self, omega):
        s = points(omega, self.dt)
        pieces = [self._solve(part) for part in np.array_split(s, 1 + len(s) * self.A.size // ENTRIES_AT_ONCE)]
        return tuple(np.concatenate(each) for each in zip(*pieces))

    def _solve(self, s):
        times = lambda M, X: M.astype(np.longdouble) @ X.real + 1j * (M.astype(np.longdouble) @ X.imag)
        s = s[:, None, None]
        pencil = s.astype(complex) * self.E - self.shifted.astype(float)
        try:
            inverse = np.linalg.inv(pencil)
        except np.linalg.LinAlgError:
            return np.zeros((len(s), *self.D.shape)), np.full(len(s), np.inf)
        X, left = inverse @ self.B, self.C @ inverse
        residual = (self.B + times(self.shifted, X) - s * times(self.E, X)).astype(complex)
        # What one correction leaves: the share of it that the inverse gets wrong, and the residual's own rounding.
        step = inverse @ residual
        left_over = abs(residual - pencil @ step) + EPS * abs(pencil) @ abs(step)
        rounding = float(np.finfo(np.longdouble).eps) * (abs(pencil) @ abs(X))
        noise = 4 * np.linalg.norm(abs(left) @ (left_over + rounding), axis=(1, 2))
        return times(self.C, X) + self.C @ step + self.D, noise


def frequencies(poles, dt):
    """Poles as points of the s-plane, for a discrete model by the logarithm."""
    poles = poles.astype(complex)
    return poles if dt is None else np.log(1 + poles[abs(1 + poles) > 1e-3]) / dt


def panels(poles, low, high):
    """The edges of panels from `low` to `high`, each shorter than its distance from every pole."""
    poles = np.unique(poles.real + 1j * abs(poles.imag))
    edges, left, right = [np.array([low, high])], np.array([low]), np.array([high])
    for _ in range(MOST_HALVINGS):
        middle = (left + right) / 2
        distance = abs(1j * middle[:, None] - poles).min(1, initial=np.inf)
        wide = (right - left > distance) & (right - left > 1e3 * EPS * middle)
        edges.append(middle[wide])
        left, right = np.r_[left[wide], middle[wide]], np.r_[middle[wide], right[wide]]
    return np.unique(np.concatenate(edges))


def peak(at, omega, G, noise):
    values = gains(G)
    low, high = (values - noise).max(), (values + noise).max()
    padded = np.r_[0, values, 0]
    tops = np.flatnonzero((values >= padded[:-2]) & (values >= padded[2:]) & (values >= PEAK_SHORTFALL * values.max()))
    tops = tops[np.argsort(-values[tops])[:PEAKS_REFINED]]
    left, right = omega[np.maximum(tops - 1, 0)], omega[np.minimum(tops + 1, len(omega) - 1)]
    for _ in range(ZOOMS):
        closer = np.linspace(left, right, 9, axis=1)
        G, noise = at(closer.ravel())
        values = gains(G)
        low, high = max(low, (values - noise).max()), max(high, (values + noise).max())
        best, rows = values.reshape(closer.shape).argmax(1), np.arange(len(closer))
        left, right = closer[rows, np.maximum(best - 1, 0)], closer[rows, np.minimum(best + 1, 8)]
    return Range(max(0.0, float(low)), float(high) * (1 + PEAK_ERROR))


def grid(poles, dt, low=0.0, high=np.inf):
    """Frequencies that resolve every pole, both ends among them, and their weights in an L2 norm."""
    poles = frequencies(poles, dt)
    end = TAIL * abs(poles).max() if dt is None else np.pi / dt
    high = min(high, max(end, 2 * low))
    edges = panels(poles if dt is None else np.r_[poles, -end / 16 + 1j * np.linspace(0, end, 17)], low, high)
    half = np.diff(edges)[:, None] / 2
    omega = np.r_[low, (edges[:-1, None] + half * (1 + NODES)).ravel(), high]
    return omega, np.r_[0, (half * WEIGHTS).ravel(), high if dt is None else 0] * (dt or 1) / np.pi


def norms(at, poles, dt, low=0.0, offset=0):
    """
    The L2 norm of `at` less `offset`, and its L∞ norm, from the frequency `low` up. `at` gives values and their noise.
    Below `low` the response may be anything from zero to its value there.
    """
    omega, weights = grid(poles, dt, low)
    G, noise = at(omega)
    if not np.isfinite(noise).all():
        return UNKNOWN, UNKNOWN
    sizes = np.linalg.norm((G - offset).astype(complex), axis=(1, 2))
    h2, doubt = np.sqrt(weights @ sizes**2), np.sqrt(weights @ noise**2)
    below = np.hypot(h2, sizes[0] * np.sqrt(low * (dt or 1) / np.pi))
    doubt += QUADRATURE_ERROR * h2
    return around(h2, doubt).hull(around(below, doubt)), peak(at, omega, G, noise)
