"""Writes one model into the current folder in every way that SciPy, NumPy and h5py offer."""

import gzip
import os
import shutil
import tarfile

import h5py
import numpy as np
import scipy.io as sio
import scipy.sparse as sp

A = np.array([[-2.5, 1, 0, 0], [0.25, -3, 0, 1e-3], [0, 0, -1, 2], [0, -7, 0, -40]])
B = np.array([[1, 0], [0, 2], [3, 0], [0, 1]], float)
C = np.array([[1, 0, 1, 1]], float)
D = np.array([[0, 0.5]])
E = np.array([[2, 1, 0, 0], [1, 2, 0, 0], [0, 0, 1, 0], [0, 0, 0, 3]], float)
model = dict(A=A, B=B, C=C, D=D, E=E)
pages = np.arange(12.0).reshape(2, 2, 3)


def folder(name, write):
    os.makedirs(f"same/{name}")
    for key, matrix in model.items():
        write(f"same/{name}/", key, matrix)


def mat73(path, fill):
    with h5py.File(path, "w", userblock_size=512) as file:
        fill(file)
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


def dense73(group, name, matrix, kind="double", **options):
    dataset = group.create_dataset(name, data=matrix.T, **options)
    dataset.attrs["MATLAB_class"] = np.bytes_(kind)
    return dataset


def sparse73(group, name, matrix):
    matrix, parts = sp.csc_matrix(matrix), group.create_group(name)
    parts.attrs.update(MATLAB_class=np.bytes_("double"), MATLAB_sparse=np.uint64(matrix.shape[0]))
    parts["jc"] = matrix.indptr.astype("u8")
    if matrix.nnz:
        parts["ir"], parts["data"] = matrix.indices.astype("u8"), matrix.data


def model73(file):
    sparse73(file, "A", A)
    dense73(file, "B", B.astype(">i2"), "int16", compression="gzip")
    dense73(file, "C", C.astype("u1"), "logical")
    dense73(file, "D", D.astype(">f8"))
    sparse73(file, "E", E)
    dense73(file, "Ts", np.array([[104, 105]], "u2"), "char")


def struct73(file):
    struct = file.create_group("sys")
    struct.attrs["MATLAB_class"] = np.bytes_("struct")
    model73(struct)


def shapes73(file):
    sparse73(file, "S", sp.coo_matrix(([5.0, -6.0], ([9, 1], [0, 7])), shape=(10, 8)))
    sparse73(file, "Z", np.zeros((3, 2)))
    dense73(file, "P", pages)
    references = [dense73(file.require_group("#refs#"), key, model[key]).ref for key in "BC"]
    dense73(file, "c", np.array([references], h5py.ref_dtype), "cell")
    dense73(file, "e", np.zeros(2, "u8")).attrs["MATLAB_empty"] = np.uint8(1)


os.makedirs("same")
sio.savemat("same/v5.mat", model)
stored = dict(A=sp.csc_matrix(A), B=B.astype("i8"), C=C.astype(bool), D=D.astype("f4"), E=sp.csc_matrix(E))
sio.savemat("same/v7.mat", dict(stored, title="text", poles=np.array([1j])), do_compression=True)
sio.savemat("same/struct.mat", dict(sys={key.lower(): value for key, value in model.items()}))
mat73("same/v73.mat", model73)
mat73("same/struct73.mat", struct73)
with h5py.File("same/plain.h5", "w") as file:
    file.update(dict(model, C=C[0].astype(bool), Ts=0.0))
np.savez("same/plain.npz", **model)
np.savez_compressed("same/types.npz", A=np.asfortranarray(A), B=B.astype(">i8"), C=C[0].astype(bool), D=D.astype("f4"), E=E.astype("u2"))
folder("npy", lambda at, key, matrix: np.save(at + key, matrix))
for layout in "csr", "csc", "coo", "dia", "bsr":
    folder(layout, lambda at, key, matrix: sp.save_npz(at + key, sp.csr_matrix(matrix).asformat(layout)))
sp.save_npz("same/bsr/A", sp.bsr_matrix(A, blocksize=(2, 2)))
folder("array", lambda at, key, matrix: sio.mmwrite(at + key, matrix))
folder("coordinate", lambda at, key, matrix: sio.mmwrite(at + ("rail" if key == "A" else "rail_" + key), sp.coo_matrix(matrix)))
folder("gzip", lambda at, key, _: gzip.open(f"{at}rail.{key}.gz", "wb").write(open(f"same/array/{key}.mtx", "rb").read()))
folder("hb", lambda at, key, matrix: sio.hb_write(f"{at}{key}.rua", sp.csc_matrix(matrix)))
folder("savetxt", lambda at, key, matrix: np.savetxt(f"{at}{key}.txt", matrix, header="by NumPy"))
folder("csv", lambda at, key, matrix: np.savetxt(f"{at}{key}_matrix.csv", matrix, "%g", ","))
folder("mats", lambda at, key, matrix: sio.savemat(f"{at}{key}.mat", dict(data=matrix)))
shutil.make_archive("same/set", "zip", "same", "coordinate")
with tarfile.open("same/set.tar.gz", "w:gz") as archive:
    archive.add("same/gzip", "./" + "long" * 40)

cell = np.empty(2, object)
cell[:] = [B, C]
sio.savemat("shapes.mat", dict(P=pages, c=cell))
mat73("shapes73.mat", shapes73)
np.savez("shapes.npz", P=np.moveaxis(pages, 2, 0), F=np.asfortranarray(np.moveaxis(pages, 2, 0)))

sio.savemat("complex.mat", dict(model, E=E * 1j))
mat73("object73.mat", lambda file: dense73(file, "sys", np.ones((6, 1), "u4"), "ss"))
mat73("promise73.mat", lambda file: file.create_dataset("A", (20000, 20000), "f8", chunks=True))
np.savez("pickled.npz", A=sp.csr_matrix(A), B=B, C=C)
with h5py.File("loop.h5", "w") as file:
    file["inner"] = file["/"]
open("cut73.mat", "wb").write(open("same/v73.mat", "rb").read()[:3000])
