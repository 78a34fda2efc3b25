"""Builds matrices from known poles without one rounding, so that the poles are those of the file itself."""
from decimal import Decimal, localcontext

import numpy as np
import scipy.sparse as sp


def short(x, bits=8):
    """Rounds to a few bits, which leaves room for exact sums."""
    mantissa, exponent = np.frexp(x)
    return np.ldexp(np.round(np.ldexp(mantissa, bits)), exponent - bits)


def chain(pole, length, link, B, C, dt):
    """A real Jordan block, and the same as a part of a Modal. A complex pole brings its conjugate."""
    links = np.append(np.full(length - 1, link), 0)
    poles = np.full(length, np.clongdouble(pole) - (dt is not None))
    above = link * np.eye(length, k=1)
    if pole.imag == 0:
        return pole.real * np.eye(length) + above, [(poles, links, B, C)]
    A = np.kron(np.eye(length), [[pole.real, pole.imag], [-pole.imag, pole.real]]) + np.kron(above, np.eye(2))
    b, c = B[::2] - 1j * B[1::2], (C[:, ::2] + 1j * C[:, 1::2]) / 2
    return A, [(poles, links, b, c), (poles.conj(), links, b.conj(), c.conj())]


def oscillators(d, k, B, C):
    """The parts of q'' + dq' + kq = Bu, y = Cq. Where k is zero, d must be."""
    d, k, elastic = np.asarray(d, np.longdouble), np.asarray(k, np.longdouble), k != 0
    fast = (-d / 2 - np.sqrt((d * d / 4 - k).astype(np.clongdouble)))[elastic]
    slow = np.where(fast.imag != 0, fast.conj(), k[elastic] / fast)
    b, c, none = B[elastic] / (fast - slow)[:, None], C[:, elastic], np.zeros(len(fast))
    rigid = [([0, 0], [1, 0], [0 * B[i], B[i]], np.c_[C[:, i], 0 * C[:, i]]) for i in np.flatnonzero(~elastic)]
    return [(fast, none, b, c), (slow, none, -b, c), *rigid]


def shear(rng, n, reach, allowed=None):
    """S with S² = 0 that ties states in pairs, about `reach` apart at most. The inverse of I + S is I − S."""
    order = np.argsort(np.arange(n) + reach * rng.random(n))[rng.integers(2) :]
    pairs = rng.permuted(order[: len(order) // 2 * 2].reshape(-1, 2), axis=1)
    i, j = (pairs if allowed is None else pairs[allowed(*pairs.T)]).T
    return sp.csr_matrix((rng.choice([-1, -0.5, 0.5, 1], len(i)), (i, j)), (n, n))


def _sum(X, Y):
    total = X + Y
    if ((total - X) != Y).nnz or ((total - Y) != X).nnz:
        raise FloatingPointError
    return total


def sheared(matrices, left, right):
    """(I + left) X (I + right) for each square matrix, and B and C to match. Unchanged if that would round."""
    try:
        rows = {name: X if name == "C" else _sum(X, left @ X) for name, X in matrices.items()}
        return {name: X if name == "B" else _sum(X, X @ right) for name, X in rows.items()}
    except FloatingPointError:
        return matrices


def scaled(matrices, left, right):
    """The same with diagonal matrices, which hold these powers of two."""
    L, R = sp.diags(2.0**left), sp.diags(2.0**right)
    return {name: L @ X if name == "B" else X @ R if name == "C" else L @ X @ R for name, X in matrices.items()}


def _times(x, y):
    return x[0] * y[0] - x[1] * y[1], x[0] * y[1] + x[1] * y[0]


def _over(x, y):
    return tuple(part / (y[0] ** 2 + y[1] ** 2) for part in _times(x, (y[0], -y[1])))


def partial_fractions(numerator, denominator, origin):
    """Poles less `origin`, and residues, for a monic denominator as it was rounded: Weierstrass in 80 digits."""

    def quotient(coefficients, k):
        value, product = (Decimal(0), Decimal(0)), (Decimal(1), Decimal(0))
        for coefficient in coefficients:
            re, im = _times(value, roots[k])
            value = (re + Decimal(coefficient), im)
        for other in roots[:k] + roots[k + 1 :]:
            product = _times(product, (roots[k][0] - other[0], roots[k][1] - other[1]))
        return _over(value, product)

    wide = lambda re, im: np.longdouble(f"{re:.25e}") + 1j * np.longdouble(f"{im:.25e}")
    with localcontext() as context:
        context.prec = 80
        # Off the real axis, so that two real guesses can become a complex pair.
        roots = [(Decimal(z.real), Decimal(z.imag)) for z in np.roots(denominator) * (1 + 1e-7j)]
        for _ in range(500):
            change = 0
            for k, (re, im) in enumerate(roots):
                step = quotient(denominator, k)
                roots[k] = (re - step[0], im - step[1])
                change = max(change, (abs(step[0]) + abs(step[1])) / (abs(re) + abs(im)))
            if change < 1e-40:
                poles = [wide(re - origin, im) for re, im in roots]
                return np.array(poles), np.array([wide(*quotient(numerator, k)) for k in range(len(roots))])
    raise ArithmeticError("The roots of a companion form did not converge.")
