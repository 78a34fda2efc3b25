"""Ordinary but awkward models. Each family takes a generator and about how many states to have."""
from dataclasses import dataclass
from functools import reduce

import numpy as np
import scipy.sparse as sp
from scipy import signal

from exact import chain, oscillators, partial_fractions, scaled, shear, sheared, short
from modal import Modal, joined

# The states on both sides of each size at which Ritz changes its route, with their shares: sparse storage from 30,
# solves by the Schur form from 60, extra checks up to 200, 400 and 600, dense analysis up to 1,500, and other sparse
# solvers from 2,000.
SMALL = [(6, 14, 0.35), (15, 29, 0.3), (30, 59, 0.22), (60, 80, 0.13)]
LARGE = [(190, 210, 0.25), (390, 410, 0.12), (590, 610, 0.05), (1480, 1496, 0.03), (1504, 1990, 0.3), (2004, 2400, 0.25)]
# More sharp resonances than this only cost the oracle time.
MOST_LIGHT_MODES = 10


@dataclass(frozen=True)
class Drawn:
    matrices: dict
    truth: Modal
    rigid: int = 0
    # Ritz gives the norms of a descriptor model's strictly proper part.
    descriptor: bool = False


def decades(rng, low, high, size=None):
    return 10 ** rng.uniform(low, high, size)


def channels(rng):
    return rng.choice([1, 1, 2, 3]), rng.choice([1, 1, 2, 3])


def spectrum(rng, states, span=None, damping=None):
    """Stable (pole, chain length) pairs that fill this many states, from 1 rad/s up, slowest first."""
    span, waves = span or rng.uniform(1.5, 4), rng.choice([0, 0.5, 1]) if damping is None else 1
    pairs = int(states * waves) // 2
    sizes = 10 ** (span * rng.permutation(np.linspace(0, 1, states - pairs))) * rng.uniform(1, 1.2, states - pairs)
    zeta = decades(rng, -1.3, -0.1, pairs)
    if damping is not None:
        light = np.argsort(sizes[:pairs])[:MOST_LIGHT_MODES]
        zeta[light] = damping * decades(rng, 0, 1, len(light))
    poles = np.r_[short(-zeta * sizes[:pairs]) + 1j * short(sizes[:pairs], 12), -short(sizes[pairs:], 12)]
    return [(pole, 1) for pole in sorted(poles, key=abs)]


def blocks(rng, chains, ports=None, dt=None, slope=None):
    """Block-diagonal matrices with these poles, in units of time drawn at random, and their parts."""
    (m, p), slope = ports or channels(rng), slope or rng.uniform(0, 0.8)
    unit = 1 if dt else 2.0 ** rng.integers(-10, 20)
    As, Bs, Cs, parts = [], [], [], []
    for pole, length, *hidden in chains:
        size = length * (2 if pole.imag else 1)
        decay = 1 - abs(pole) if dt else abs(pole.real)
        weight = 2.0 ** np.round(np.log2(decay or 1) * slope / 2)
        B, C = (weight * (np.round(16 * rng.normal(size=shape)) + 0.5) / 16 for shape in [(size, m), (p, size)])
        B, C = (B * hidden[0], C * hidden[1]) if hidden else (B, C)
        A, own = chain(pole * unit, length, unit * short(decay or 1, 2), B * unit, C, dt)
        As, Bs, Cs, parts = As + [A], Bs + [B * unit], Cs + [C], parts + own
    return dict(A=sp.block_diag(As, "csr"), B=sp.csr_matrix(np.vstack(Bs)), C=sp.csr_matrix(np.hstack(Cs))), parts


def exponents(rng, n, span):
    """Powers of two over `span` decades. Without one, a quarter of the models get six."""
    half = round(np.log2(10) / 2 * (rng.choice([0, 0, 0, 6]) if span is None else span))
    return rng.integers(-half, half + 1, n)


def first_order(rng, chains, span=None, graded=False, dt=None, **options):
    matrices, parts = blocks(rng, chains, dt=dt, **options)
    (p, n), m = matrices["C"].shape, matrices["B"].shape[1]
    local = graded or n > 100
    for _ in range(3 if local else rng.integers(2, 6)):
        S = shear(rng, n, 3 if local else n)
        matrices = sheared(matrices, S, -S)
    powers = exponents(rng, n, span)
    return Drawn(scaled(matrices, powers, -powers), joined(parts, np.zeros((p, m)), dt))


def structure(rng, states, damping, rigid=0, massless=0):
    """M, D and K from modes. Massless coordinates carry no load, and their rows of M stay zero."""
    n, (m, p) = max(states // 2 - massless, rigid + 3), channels(rng)
    omega = np.sort(decades(rng, 0, rng.uniform(1, 3), n)) * 2.0 ** rng.integers(-3, 12)
    zeta = np.where(np.arange(n) < rigid + MOST_LIGHT_MODES, damping * decades(rng, 0, 1, n), 0.05)
    k, d = short(omega**2, 12), short(2 * zeta * omega)
    k[:rigid] = d[:rigid] = 0
    B, C = ((np.round(16 * rng.normal(size=shape)) + 0.5) / 16 for shape in [(n, m), (p, n)])
    truth = joined(oscillators(d, k, B, C), np.zeros((p, m)))
    none = np.zeros(massless)
    place = np.argsort(np.r_[np.arange(n), rng.uniform(0, n, massless)])
    diagonals = dict(M=np.r_[np.ones(n), none], D=np.r_[d, none], K=np.r_[k, none + k[n // 2 + 1]])
    matrices = {name: sp.diags(values[place], format="csr") for name, values in diagonals.items()}
    matrices["B"] = sp.csr_matrix(np.r_[B, np.zeros((massless, m))][place])
    matrices["C"] = sp.csr_matrix(np.c_[C, np.zeros((p, massless))][:, place])
    for _ in range(3):
        S = shear(rng, len(place), 4, lambda i, j: (place[i] >= n) | (place[j] < n))
        matrices = sheared(matrices, S.T, S)
    powers = exponents(rng, len(place), None) // 2
    return Drawn(scaled(matrices, powers, powers), truth, rigid)


def light(rng, states):
    damping = decades(rng, -5, -3)
    if rng.random() < 0.5:
        return structure(rng, states, damping)
    return first_order(rng, spectrum(rng, states, damping=damping))


def defective(rng, states):
    chains, left = [], states
    for pole, _ in spectrum(rng, states // 2):
        for length in [[1], [1, 1], [2], [3], [2, 2], [4]][rng.integers(6)]:
            size = length * (2 if pole.imag else 1)
            if size <= left:
                chains, left = chains + [(pole, length)], left - size
    return first_order(rng, chains + spectrum(rng, left))


def integrators(rng, states):
    lengths = [[1], [1], [1, 1], [2]][rng.integers(4)]
    chains = [(0j, length) for length in lengths] + spectrum(rng, states - sum(lengths))
    return first_order(rng, chains, span=rng.choice([0, 6, 12]))


def unstable(rng, states):
    """One growing mode: in plain view, faint, or out of reach of the inputs or of the outputs."""
    size = short(decades(rng, -2, 2))
    pole = complex(size) if rng.random() < 0.5 else complex(short(size * decades(rng, -3, -0.5)), size)
    hidden = [(1, 1), (1, 1), (2.0**-10, 2.0**-10), (0, 1), (1, 0)][rng.integers(5)]
    chains = sorted([(pole, 1, *hidden), *spectrum(rng, states - 2)], key=lambda each: abs(each[0]))
    return first_order(rng, chains, span=rng.choice([0, 6, 12]))


def singular_e(rng, states):
    """Index 1, with algebraic equations that add a constant to G."""
    algebraic = max(1, states // 5)
    n = states - algebraic
    own, parts = blocks(rng, spectrum(rng, n))
    B, C = (rng.integers(-2, 3, shape) / 4 for shape in [(algebraic, own["B"].shape[1]), (own["C"].shape[0], algebraic)])
    B, size = B * rng.integers(2), 2.0 ** np.round(np.log2(abs(own["A"].diagonal()).min()))
    place = sp.identity(states, format="csr")[np.argsort(np.r_[np.arange(n), rng.uniform(0, n, algebraic)])]
    E, A = sp.diags(np.r_[np.ones(n), np.zeros(algebraic)]), sp.block_diag([own["A"], -size * sp.identity(algebraic)])
    matrices = dict(E=place @ E @ place.T, A=place @ A @ place.T)
    matrices |= dict(B=place @ sp.vstack([own["B"], sp.csr_matrix(size * B)]), C=sp.hstack([own["C"], sp.csr_matrix(C)]) @ place.T)
    # Mostly E keeps its zero rows and columns, as a circuit's does.
    free = (matrices["E"].diagonal() == 0) | (rng.random() < 0.25)
    for _ in range(2):
        left, right = (shear(rng, states, 4, lambda i, j: free[i] | ~free[j]) for _ in range(2))
        matrices = sheared(matrices, left.T, right)
    span = rng.choice([0, 0, 6])
    matrices = scaled(matrices, exponents(rng, states, span), exponents(rng, states, span))
    return Drawn(matrices, joined(parts, C @ B), descriptor=True)


def companion(rng, states):
    """A classical filter from its polynomials. Beyond 14 states, weak ordinary modes stand beside it."""
    dt, edge = (None, decades(rng, -1, 4)) if rng.random() < 0.6 else (1.0, decades(rng, -1.7, -0.5))
    band = rng.random() < 0.4
    order, edges = (rng.integers(2, 5), [edge, edge * rng.uniform(1.05, 2)]) if band else (rng.integers(4, 9), edge)
    design = dict(btype="bandpass" if band else "lowpass", ftype=rng.choice(["butter", "cheby1", "bessel"]))
    A, B, C, D = signal.tf2ss(*signal.iirfilter(order, edges, rp=1, analog=dt is None, **design))
    poles, residues = partial_fractions(C[0], np.r_[1, -A[0]], int(dt is not None))
    parts = [(poles, np.zeros(len(A)), residues[:, None], np.ones((1, len(A))))]
    extra = np.geomspace(0.01, 0.9, states - len(A)) if states > 14 else np.zeros(0)
    rest, gains = (extra, np.full(len(extra), 1e-3 / states)) if dt else (-edge / extra, 1e-2 * edge / extra / states)
    parts.append((rest.astype(np.longdouble) - (dt is not None), 0 * rest, gains[:, None], np.ones((1, len(rest)))))
    A = sp.block_diag([A, sp.diags(rest)]) if len(rest) else A
    return Drawn(dict(A=A, B=np.r_[B, gains[:, None]], C=np.c_[C, np.ones((1, len(rest)))]), joined(parts, D, dt))


def unequal_channels(rng, states):
    drawn = first_order(rng, spectrum(rng, states), ports=(rng.integers(2, 4), rng.integers(2, 4)))
    own, truth = drawn.matrices, drawn.truth
    outputs, inputs = (2.0 ** rng.permutation(np.linspace(-10, 10, count)) for count in truth.D.shape)
    matrices = own | dict(B=own["B"] @ sp.diags(inputs), C=sp.diags(outputs) @ own["C"])
    return Drawn(matrices, joined([(truth.poles, truth.links, truth.b * inputs, outputs[:, None] * truth.c)], truth.D))


def discrete(rng, states):
    """Poles as near to 1 as fast sampling puts them, and delays."""
    delay, step = rng.choice([0, 1, 3]), decades(rng, -7, -2)
    slow = spectrum(rng, states - delay, span=rng.uniform(0.5, 1) * -np.log10(step))
    near = [np.expm1(step * pole) for pole, _ in slow]
    chains = [(complex(1 + short(q.real, 12), short(q.imag, 12)), 1) for q in near] + [(0j, delay)] * bool(delay)
    return first_order(rng, chains, dt=rng.choice([1, 2.0**-10]), slope=rng.uniform(0.8, 1.2))


def mesh(rng, states):
    """Heat or waves on a grid, held or free at its edges: the modes are sines or cosines."""
    waves, free = rng.random() < 0.5, rng.random() < 0.4
    nodes = states // (1 + waves)
    dimensions = rng.integers(1, 4 if nodes > 30 else 2)
    sides = [int(np.ceil(nodes ** (1 / dimensions)))] * (dimensions - 1)
    sides.append(int(np.ceil(nodes / np.prod(sides))))
    pi, lines = 4 * np.arctan(np.longdouble(1)), []
    for n in sides:
        j, K = np.arange(n), sp.diags([-1.0, 2, -1], [-1, 0, 1], (n, n), "lil")
        if free:
            K[0, 0] = K[-1, -1] = 1
        lines.append((K, pi * j / n if free else pi * (j + 1) / (n + 1)))

    def shapes(node):
        own = []
        for i, (_, angles) in zip(np.unravel_index(node, sides), lines):
            n = np.longdouble(len(angles))
            cosines = np.cos((i + 0.5) * angles) * np.sqrt(np.where(angles == 0, 1, 2) / n)
            own.append(cosines if free else np.sin((i + 1) * angles) * np.sqrt(2 / (n + 1)))
        return reduce(np.kron, own)

    unit, n = 4.0 ** rng.integers(0, 10), np.prod(sides)
    K = unit * reduce(lambda total, line: sp.kronsum(line, total), [K for K, _ in lines]).tocsr()
    k = unit * reduce(np.add.outer, [4 * np.sin(angles / 2) ** 2 for _, angles in lines]).ravel()
    loads, senses = (rng.choice(n, count, replace=False) for count in np.minimum(channels(rng), n))
    senses[0] = loads[0]
    b, c, eye = np.array([shapes(i) for i in loads]).T, np.array([shapes(i) for i in senses]), sp.identity(n, format="csr")
    ports, D = dict(B=eye[:, loads], C=eye[senses]), np.zeros((len(senses), len(loads)))
    if not waves:
        return Drawn(ports | dict(A=-K), joined([(-k, 0 * k, b, c)], D))
    beta = short(float(2 * decades(rng, -2.3, -1.3) / np.sqrt(k[k > 0].min())))
    return Drawn(ports | dict(M=eye, D=beta * K, K=K), joined(oscillators(beta * k, k, b, c), D), int(free))


FAMILIES = {
    "scaled": lambda rng, n: first_order(rng, spectrum(rng, n), span=12),
    "stiff": lambda rng, n: first_order(rng, spectrum(rng, n, rng.uniform(9, 14)), graded=True, slope=rng.uniform(0.5, 1)),
    "light": light,
    "defective": defective,
    "integrators": integrators,
    "rigid": lambda rng, n: structure(rng, n, decades(rng, -3, -1.5), rigid=rng.integers(1, min(7, n // 4 + 1))),
    "unstable": unstable,
    "singular-e": singular_e,
    "singular-m": lambda rng, n: structure(rng, n, decades(rng, -3, -1.5), massless=max(1, n // 8)),
    "companion": companion,
    "channels": unequal_channels,
    "ports": lambda rng, n: first_order(rng, spectrum(rng, n), ports=tuple(rng.integers(6, 21 if n < 100 else 9, 2))),
    "discrete": discrete,
    "mesh": mesh,
}


def draw(rng, family, large):
    sizes = LARGE if rng.random() < large else SMALL
    low, high, _ = sizes[rng.choice(len(sizes), p=[share for *_, share in sizes])]
    return FAMILIES[family](rng, int(rng.integers(low, high + 1)))
