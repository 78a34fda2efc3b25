"""A transfer function whose poles and residues are known, and what follows from them in closed form."""
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import get_lapack_funcs, svdvals

EPS = np.finfo(float).eps
# NumPy has no BLAS for extended precision, so only sums of up to this many terms get it.
EXTENDED_TERMS = 1500
POINTS_AT_ONCE = 256


def points(omega, dt):
    """iω, or z − 1 for a discrete model: poles near 1 keep their digits as distances from 1."""
    omega = np.asarray(omega, np.longdouble)
    return 1j * omega if dt is None else -2 * np.sin(omega * dt / 2) ** 2 + 1j * np.sin(omega * dt)


def growth(poles, dt):
    """Positive for a pole that grows and negative for one that decays, by about its distance from the boundary."""
    return poles.real if dt is None else poles.real + abs(poles) ** 2 / 2


@dataclass(frozen=True)
class Modal:
    """x' = Jx + bu and y = cx + Du, with `poles` on J's diagonal and `links` between equal poles above it."""

    poles: np.ndarray
    links: np.ndarray
    b: np.ndarray
    c: np.ndarray
    D: np.ndarray
    dt: float = None

    def decaying(self):
        kept = growth(self.poles, self.dt) < 0
        return replace(self, poles=self.poles[kept], links=self.links[kept], b=self.b[kept], c=self.c[:, kept])

    def _linked(self, X):
        return self.links[:, None].astype(X.dtype) * np.roll(X, -1, axis=0)

    def at(self, omega):
        """G at each frequency, and how far rounding may have moved it."""
        kind = np.clongdouble if self.poles.size * self.D.size <= EXTENDED_TERMS else complex
        poles, c, b = self.poles.astype(kind), self.c.astype(kind), self.b.astype(kind)
        residues = []
        while b.any():
            residues.append((c.T[:, :, None] * b[:, None, :]).reshape(len(poles), -1))
            b = self._linked(b)
        sizes = [np.linalg.norm(R.astype(complex), axis=1) for R in residues]
        s = points(omega, self.dt).astype(kind)
        G, noise = np.zeros((len(s), self.D.size), kind), np.full(len(s), np.linalg.norm(self.D))
        for start in range(0, len(s), POINTS_AT_ONCE):
            rows = slice(start, start + POINTS_AT_ONCE)
            inverse = 1 / (s[rows, None] - poles)
            near = abs(inverse.astype(complex))
            sensitivity = 4 + near * abs(poles.astype(complex))
            for power, (R, size) in enumerate(zip(residues, sizes), 1):
                G[rows] += (inverse if power == 1 else inverse**power) @ R
                noise[rows] += power * (near**power * sensitivity) @ size
        return G.reshape(-1, *self.D.shape) + self.D, 4 * float(np.finfo(kind).eps) * noise

    def _gramian(self, poles, links, b):
        """A Cauchy matrix, with one more term for each step along a chain."""
        shift = lambda X: links[:, None] * np.roll(X, -1, axis=0)
        divisor = -(poles[:, None] + poles.conj())
        if self.dt is not None:
            divisor -= np.outer(poles, poles.conj())
        term = total = b @ b.conj().T / divisor
        while links.any() and term.any():
            moved = shift(term)
            if self.dt is None:
                term = (moved + moved.conj().T) / divisor
            else:
                mixed = moved * (1 + poles.conj())
                term = (mixed + mixed.conj().T + shift(moved.conj().T)) / divisor
            total = total + term
        return total

    def hankel(self):
        """The Hankel singular values of a stable model, and their common uncertainty."""
        poles, links, b, c = (X.astype(complex) for X in (self.poles, self.links, self.b, self.c))
        P = self._gramian(poles, links, b)
        Q = self._gramian(poles[::-1].conj(), np.roll(links[::-1], -1), c.conj().T[::-1])[::-1, ::-1]
        p, q = np.sqrt(P.diagonal().real), np.sqrt(Q.diagonal().real)
        seen = np.flatnonzero(p * q)
        weight = np.sqrt(q[seen] / p[seen])
        both = np.outer(weight, weight)
        left, right = _factor(Q[np.ix_(seen, seen)] / both), _factor(P[np.ix_(seen, seen)] * both)
        return svdvals(left.conj().T @ right), np.sqrt(len(seen) * EPS) * (p @ q)


def _factor(P):
    L, order, rank, _ = get_lapack_funcs("pstrf", (P,))(P, lower=1)
    return np.tril(L)[np.argsort(order), :rank]


def joined(parts, D, dt=None):
    """The sum of parts, each (poles, links, b, c)."""
    poles, links, b, c = zip(*parts)
    wide = lambda pieces, axis=0: np.concatenate([np.asarray(X, np.clongdouble) for X in pieces], axis)
    return Modal(wide(poles), wide(links), wide(b), wide(c, 1), D, dt)
