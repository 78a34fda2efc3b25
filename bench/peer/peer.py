"""Times one reduction in pyMOR, or in plain SciPy where pyMOR cannot be imported.

With no argument it prints which. With a JSON task it prints the timing and the reduced model as JSON.
"""
import json
import re
import sys
import time
from pathlib import Path

import numpy as np
import scipy
import scipy.io
import scipy.sparse

import baseline

try:
    import pymor
    from pymor.core.logger import set_log_levels
    from pymor.models.iosys import LTIModel
    from pymor.reductors.bt import BTReductor
    from pymor.reductors.h2 import IRKAReductor
    MISSING = None
except ImportError as error:
    MISSING = str(error)


def load(path):
    data = scipy.io.loadmat(path)
    dense = lambda M: M.toarray() if scipy.sparse.issparse(M) else M
    E = data['E'].tocsc() if 'E' in data else None
    return data['A'].tocsc(), dense(data['B']), dense(data['C']), E


def with_pymor(task, A, B, C, E):
    set_log_levels({'pymor': 'ERROR'})
    model = LTIModel.from_matrices(A, B, C, E=E)
    if task['method'] == 'bt':
        reduced, steps = BTReductor(model).reduce(task['order']), 0
    else:
        reductor = IRKAReductor(model)
        reduced = reductor.reduce(np.array(task['shifts']), tol=task['tol'], maxit=task['maxIter'])
        steps = len(reductor.conv_crit)
    Ar, Br, Cr, _, Er = reduced.to_abcde_matrices(format='dense')
    return (Ar, Br, Cr, Er), steps


def with_scipy(task, A, B, C, E):
    model = A, B, C, scipy.sparse.identity(A.shape[0], format='csc') if E is None else E
    if task['method'] == 'bt':
        return baseline.balanced_truncation(model, task['order']), 0
    return baseline.irka(model, np.array(task['shifts']), task['tol'], task['maxIter'])


def peak_bytes():
    status = Path('/proc/self/status')
    found = status.exists() and re.search(r'VmHWM:\s*(\d+)', status.read_text())
    return 1024 * int(found[1]) if found else None


def run(task):
    model = load(task['path'])
    started = time.perf_counter()
    (A, B, C, E), steps = (with_scipy if MISSING else with_pymor)(task, *model)
    seconds = time.perf_counter() - started
    if E is not None:
        A, B = np.linalg.solve(E, A), np.linalg.solve(E, B)
    return {'seconds': seconds, 'steps': steps, 'peakBytes': peak_bytes(),
            'A': A.tolist(), 'B': B.tolist(), 'C': C.tolist()}


def describe():
    versions = f'SciPy {scipy.__version__}'
    if MISSING:
        return {'name': 'SciPy', 'versions': versions, 'missing': MISSING}
    return {'name': 'pyMOR', 'versions': f'pyMOR {pymor.__version__}, {versions}'}


print(json.dumps(run(json.loads(sys.argv[1])) if len(sys.argv) > 1 else describe()))
