"""Draws models and judges Ritz's answers, with one line of JSON for each request. It shares no code with Ritz."""
import json
import sys

import numpy as np
import scipy.sparse as sp
from scipy.io import loadmat, savemat
from scipy.linalg import solve_continuous_lyapunov, solve_discrete_lyapunov

from families import FAMILIES, draw
from judge import Judge
from measure import Exported, frequencies, gains

judge = None


def commands(rng, drawn):
    """The words after the model's file. An order leaves room for the poles that must be kept, and drops some."""
    states, lasting = len(drawn.truth.poles), judge.lasting
    order = int(min(lasting + rng.integers(2, min(14, max(3, (states - lasting) * 2 // 3))), states - 1))
    modes = max(order // 2, drawn.rigid + 1) if "M" in drawn.matrices else order
    target = [rng.choice(["--target-h2", "--target-hinf"]), rng.choice(["1e-1", "1e-2", "1e-3", "1e-4"])]
    reductions = [
        ["bt", "--order", order, *["--match-dc"] * (rng.random() < 0.15)],
        ["irka", "--order", order],
        ["modal", "--order", modes, *["--no-match-dc"] * (rng.random() < 0.6)],
        ["auto", *target],
    ]
    return [["analyze"]] + [["reduce", "--method", *map(str, words)] for words in reductions]


def new_model(seed, index, family, large, path):
    global judge
    rng = np.random.default_rng([seed, index])
    drawn = draw(rng, family, large)
    judge, truth = Judge(drawn), drawn.truth
    file = {name: sp.csc_matrix(X) for name, X in drawn.matrices.items()}
    if "A" in file:
        file["D"] = 0 * truth.D if drawn.descriptor else truth.D
    savemat(path, file | ({} if truth.dt is None else dict(Ts=truth.dt)))
    states = file["C"].shape[1] * (1 + ("M" in file))
    return dict(states=states, verdict=judge.verdict, commands=commands(rng, drawn))


def findings(printed, code, exported=None):
    return list(judge.run(printed, code, exported) if exported else judge.analysis(printed))


def cross_check(path):
    """The oracle's own test: its closed forms beside direct solves with the file, and beside SciPy's Gramians."""
    file, truth = {name: X.toarray() if sp.issparse(X) else X for name, X in loadmat(path).items()}, judge.truth
    if "M" in file:
        M, D, K, B, C = (file[name] for name in "MDKBC")
        O, I = 0 * M, np.eye(len(M))
        file = dict(E=np.block([[I, O], [O, M]]), A=np.block([[O, I], [-K, -D]]), B=np.r_[0 * B, B], C=np.c_[C, 0 * C], D=truth.D)
    direct, part = Exported(file, truth.dt), judge.part
    omega = 1.1 * np.quantile(abs(frequencies(part.poles, truth.dt)), [0, 0.5, 1])
    (G, ours), (own, theirs) = truth.at(omega), direct.at(omega)
    answer = dict(differences=list(gains(G - own)), noise=list(ours + theirs), gains=list(gains(G)))
    J = (np.diag(part.poles + (truth.dt is not None)) + np.diag(part.links[:-1], 1)).astype(complex)
    b, c = part.b.astype(complex), part.c.astype(complex)
    solve = solve_discrete_lyapunov if truth.dt else lambda A, W: solve_continuous_lyapunov(A, -W)
    P, Q = solve(J, b @ b.conj().T), solve(J.conj().T, c.conj().T @ c)
    h2 = np.sqrt(np.trace(c @ P @ c.conj().T).real + (part.D**2).sum())
    hankel = np.sqrt(abs(np.linalg.eigvals(P @ Q)).max())
    return answer | dict(h2=[judge.norms["h2"].low, h2, judge.norms["h2"].high], hankel=[part.hankel()[0][0], hankel])


REQUESTS = dict(families=lambda: list(FAMILIES), draw=new_model, judge=findings, crossCheck=cross_check)

if __name__ == "__main__":
    np.seterr(all="ignore")
    for line in sys.stdin:
        name, arguments = json.loads(line)
        try:
            reply = dict(answer=REQUESTS[name](**arguments))
        except Exception as error:
            reply = dict(error=f"{type(error).__name__}: {error}")
        print(json.dumps(reply), flush=True)
