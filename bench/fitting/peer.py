"""Fits one Touchstone file with scikit-rf, makes the fit passive, and prints what that took as JSON."""
import json
import sys
import time
import warnings

import numpy as np
import numpy.typing  # scikit-rf 2 takes this for granted, which Debian 12’s NumPy does not load by itself.
import skrf

warnings.simplefilter("ignore")
path, wants_passive = sys.argv[1], sys.argv[2] == "passive"
network = skrf.Network(path)
fit = skrf.VectorFitting(network)


def response(hertz):
    ports = range(network.nports)
    return np.array([[fit.get_model_response(i, j, hertz) for j in ports] for i in ports]).transpose(2, 0, 1)


def error():
    return float(np.sqrt(np.mean(np.abs(response(network.f) - network.s) ** 2)))


def timed(work):
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


seconds = timed(lambda: fit.auto_fit(enforce_dc=False))
found = {"version": skrf.__version__, "poles": int(fit.get_model_order(fit.poles)), "error": error()}
if wants_passive:
    seconds += timed(lambda: fit.passivity_enforce(preserve_dc=False))
    top = network.f[-1]
    sweep = np.concatenate([np.linspace(0, 2 * top, 2000), np.geomspace(1e-7 * top, 1e4 * top, 2000)])
    found["passiveError"] = error()
    found["passive"] = bool(np.linalg.norm(response(sweep), 2, axis=(1, 2)).max() <= 1)
print(json.dumps({**found, "seconds": seconds}))
