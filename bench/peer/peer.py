"""Times one reduction in pyMOR, or in plain SciPy where pyMOR cannot be imported.

With no argument it prints which. With a JSON task it prints the timing, and each iterate with its clock, as JSON.
"""
import faulthandler
import json
import os
import re
import sys
import time
from pathlib import Path

TASK = json.loads(sys.argv[1]) if len(sys.argv) > 1 else {}
SETTINGS = TASK.get('settings', [])
# BLAS reads this as it loads.
if 'one BLAS thread' in SETTINGS:
    os.environ['OPENBLAS_NUM_THREADS'] = '1'

import numpy as np
import scipy
import scipy.io
import scipy.sparse

import baseline

try:
    import pymor
    from pymor.core.defaults import set_defaults
    from pymor.core.logger import set_log_levels
    from pymor.models.iosys import LTIModel
    from pymor.reductors.bt import BTReductor
    from pymor.reductors.h2 import IRKAReductor
    MISSING = None
except ImportError as error:
    MISSING = str(error)


DEFAULTS = {
    'minimum degree': {'pymor.bindings.scipy.ScipySpSolveSolver.permc_spec': 'MMD_AT_PLUS_A'},
    'Wachspress shifts': {'pymor.algorithms.lradi.lyap_lrcf_solver_options.lradi_shifts': 'wachspress_shifts'},
    'shortcuts': {'pymor.bindings.scipy.ScipyLinearSolver.check_finite': False,
                  'pymor.bindings.scipy.svd_lapack_driver.driver': 'gesdd'},
}


def load(path):
    data = scipy.io.loadmat(path)
    dense = lambda M: M.toarray() if scipy.sparse.issparse(M) else M
    E = data['E'].tocsc() if 'E' in data else None
    return data['A'], dense(data['B']), dense(data['C']), E


def with_pymor(task, A, B, C, E):
    set_log_levels({'pymor': 'ERROR'})
    for setting in SETTINGS:
        set_defaults(DEFAULTS.get(setting, {}))
    model = LTIModel.from_matrices(A, B, C, E=E)
    if task['method'] == 'response':
        model.transfer_function.freq_resp(np.array(task['omega']))
        return [], 0
    iterates = []
    if task['method'] == 'bt':
        projection = 'sr' if 'shortcuts' in SETTINGS else 'bfsr'
        iterates.append((BTReductor(model).reduce(task['order'], projection=projection), time.perf_counter()))
    else:
        class Recording(IRKAReductor):
            def _update_conv_data(self, sigma, rom, conv_crit):
                iterates.append((rom, time.perf_counter()))
                super()._update_conv_data(sigma, rom, conv_crit)

        Recording(model).reduce(np.array(task['shifts']), tol=task['tol'], maxit=task['maxIter'])
    parts = lambda A, B, C, _, E: (A, B, C, E)
    steps = len(iterates) if task['method'] == 'irka' else 0
    return [(parts(*rom.to_abcde_matrices(format='dense')), clock) for rom, clock in iterates], steps


def with_scipy(task, A, B, C, E):
    A = scipy.sparse.csc_matrix(A)
    model = A, B, C, scipy.sparse.identity(A.shape[0], format='csc') if E is None else E
    if task['method'] == 'response':
        for omega in task['omega']:
            C @ baseline.solver(model[0], model[3], 1j * omega)(B)
        return [], 0
    if task['method'] == 'bt':
        reduced, steps = baseline.balanced_truncation(model, task['order']), 0
    else:
        reduced, steps = baseline.irka(model, np.array(task['shifts']), task['tol'], task['maxIter'])
    return [(reduced, time.perf_counter())], steps


def peak_bytes():
    status = Path('/proc/self/status')
    found = status.exists() and re.search(r'VmHWM:\s*(\d+)', status.read_text())
    return 1024 * int(found[1]) if found else None


def standard_form(A, B, C, E):
    if E is not None:
        A, B = np.linalg.solve(E, A), np.linalg.solve(E, B)
    return {'A': A.tolist(), 'B': B.tolist(), 'C': C.tolist()}


def run(task):
    model = load(task['path'])
    if 'limit' in task:
        faulthandler.dump_traceback_later(task['limit'], exit=True)
    started = time.perf_counter()
    iterates, steps = (with_scipy if MISSING else with_pymor)(task, *model)
    seconds = (iterates[-1][1] if iterates else time.perf_counter()) - started
    return {'seconds': seconds, 'steps': steps, 'peakBytes': peak_bytes(),
            'iterates': [{**standard_form(*reduced), 'seconds': clock - started} for reduced, clock in iterates]}


def describe():
    versions = f'SciPy {scipy.__version__}'
    if MISSING:
        return {'name': 'SciPy', 'versions': versions, 'missing': MISSING}
    return {'name': 'pyMOR', 'versions': f'pyMOR {pymor.__version__}, {versions}'}


print(json.dumps(run(TASK) if TASK else describe()))
