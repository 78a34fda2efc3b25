# Rewrites a MAT file of level 5, with its objects, in the layout of version 7.3.
import io
import sys

import h5py
import numpy as np
from scipy.io.matlab import MatlabOpaque, loadmat

CLASSES = {"float64": "double", "complex128": "double"}


def put(group, name, value):
    def mark(entity, class_name):
        entity.attrs["MATLAB_class"] = np.bytes_(class_name)
        return entity

    if isinstance(value, MatlabOpaque):
        *_, class_name, contents = value[0]
        return mark(put(group, name, contents), class_name)
    if value.size == 0:
        empty = group.create_dataset(name, data=np.zeros(2, "u8"))
        empty.attrs["MATLAB_empty"] = np.uint8(1)
        return mark(empty, "double")
    if value.dtype.names:
        struct = mark(group.create_group(name), "struct")
        for field in value.dtype.names:
            put(struct, field, value[field].item())
        return struct
    if value.dtype == object:
        refs = group.file.require_group("#refs#")
        cells = [put(refs, str(id(cell)), cell).ref for cell in value.T.flat]
        return mark(group.create_dataset(name, data=np.reshape(cells, value.T.shape), dtype=h5py.ref_dtype), "cell")
    data = np.ascontiguousarray(value.T)
    if value.dtype.kind == "c":
        data = data.view([("real", "f8"), ("imag", "f8")])
    return mark(group.create_dataset(name, data=data), CLASSES.get(value.dtype.name, value.dtype.name))


source, target = sys.argv[1:]
with open(source, "rb") as file:
    header = file.read(128)
variables = loadmat(source)
block = loadmat(io.BytesIO(header + variables["__function_workspace__"].tobytes()[8:]), struct_as_record=True)
with h5py.File(target, "w", userblock_size=512) as file:
    for name, value in variables.items():
        if not name.startswith("__"):
            put(file, value[0][0].decode() if isinstance(value, MatlabOpaque) else name, value)
    wrapper = block["__function_workspace__"]["MCOS"].item()
    put(file.create_group("#subsystem#"), "MCOS", wrapper)
with open(target, "r+b") as file:
    file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\x02IM")
