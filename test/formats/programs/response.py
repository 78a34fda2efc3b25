"""Prints, for each exported file, the entries of the transfer function at the point s, as SciPy reads it."""

import csv
import io
import json
import runpy
import sys
import types
import zipfile

import numpy as np
import scipy.io as sio
import scipy.sparse as sp


def from_zip(path):
    with zipfile.ZipFile(path) as archive:
        return {name[:-4]: sio.mmread(io.BytesIO(archive.read(name))) for name in archive.namelist()}


def from_npz(path):
    found = dict(np.load(path))
    for name in [key[:-7] for key in found if key.endswith("_format")]:
        parts = [found[f"{name}_{part}"] for part in ("data", "indices", "indptr", "shape")]
        found[name] = sp.csc_matrix(tuple(parts[:3]), shape=parts[3])
    return found


def from_csv(path):
    blocks = open(path, encoding="utf-8").read().split("\n\n")[1:]
    return {rows[0][0]: np.array(rows[1:], float) for rows in (list(csv.reader(block.splitlines())) for block in blocks)}


def from_json(path):
    found = json.load(open(path, encoding="utf-8"))
    for name, value in found.items():
        if name != "labels" and isinstance(value, dict):
            found[name] = sp.coo_matrix((value["data"], (value["row"], value["col"])), shape=value["shape"])
    return found


def from_script(path):
    """Debian does not package python-control, so this records what the script passes to control.ss."""
    record = lambda A, B, C, D, Ts, name, inputs, outputs: dict(A=A, B=B, C=C, D=D, Ts=Ts, names=[name, *inputs])
    sys.modules["control"] = types.SimpleNamespace(ss=record)
    return runpy.run_path(path)["sys"]


def response(path, s):
    found = dict(mat=sio.loadmat, zip=from_zip, npz=from_npz, csv=from_csv, json=from_json, py=from_script)[path.split(".")[-1]](path)
    dense = lambda matrix: matrix.toarray() if sp.issparse(matrix) else np.array(matrix)
    A, B, C, D = (dense(found[name]) for name in "ABCD")
    G = C @ np.linalg.solve(s * dense(found.get("E", np.eye(len(A)))) - A, B) + D
    values = G.ravel("F")
    return dict(re=list(values.real), im=list(values.imag), Ts=np.ravel(found.get("Ts", 0)).item(), names=found.get("names"))


print(json.dumps({path: response(path, complex(sys.argv[1])) for path in sys.argv[2:]}))
