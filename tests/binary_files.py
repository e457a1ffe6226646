"""A small signal, and each binary format's own library writing it."""

import warnings

import h5py
import nptdms
import numpy as np
import pandas as pd
import pyuff
from scipy.io import netcdf_file, savemat, wavfile
from support import reduced, sine

from shipstat.io.reading import checked_reading
from shipstat.io.recording import open_recording

X = np.rint(1000 * np.column_stack([sine(100, 4), 2 * sine(100, 4, period=7)])).astype("i2")
FRAME = pd.DataFrame({"time": np.arange(400) / 4, "a": X[:, 0], "b": X[:, 1]})
ARRAYS = {name: FRAME[name].to_numpy() for name in FRAME}


def figures(source, **options):
    return reduced(source, **options)[0][["rate", "duration", "rms_range"]].to_numpy().tolist()


def samples(source, **options):
    """Each channel's samples as they are read, by its name and unit; and the notices."""
    notices = []
    with open_recording(source, checked_reading(**options), notices.append) as recording:
        blocks = [block.columns for block in recording.blocks]
    columns = map(np.concatenate, zip(*blocks, strict=True))
    names = [f"{heading.name} {heading.unit}".strip() for heading in recording.channels]
    return dict(zip(names, columns, strict=True)), "\n".join(notices)


def write_tdms(file, segments):
    """Each segment is rows of the channels a and b, and their properties."""
    with nptdms.TdmsWriter(file) as out:
        for rows, properties in segments:
            pairs = zip("ab", rows.T, strict=True)
            out.write_segment(
                [nptdms.ChannelObject("g", n, x.copy(), properties) for n, x in pairs]
            )


def _hdf5(file):
    with h5py.File(file, "w") as out:
        out.update(ARRAYS)


def _netcdf3(file):
    with netcdf_file(file, "w") as out:
        out.createDimension("time", None)
        for name, values in ARRAYS.items():
            out.createVariable(name, values.dtype, ("time",))[:] = values


def write_uff(file, *changes):
    """A data set 58 for each mapping, which changes a time history of the channel a."""
    usual = {"type": 58, "func_type": 1, "id1": "a", "x": ARRAYS["time"], "abscissa_spacing": 1}
    usual |= {"rsp_node": 1, "rsp_dir": 3, "ref_node": 0, "ref_dir": 0, "data": X[:, 0] * 1.0}
    usual |= {"ord_data_type": 4, "orddenom_spec_data_type": 0}
    file.write_bytes(b"")
    with warnings.catch_warnings(action="ignore", category=ResourceWarning):
        out = pyuff.UFF(str(file))
        write = getattr(out, "write_datasets", None) or out.write_sets
        write([usual | each for each in changes], force_double=False)


WRITERS = {
    "uff": lambda file: write_uff(file, {}, {"id1": "b", "data": X[:, 1] * 1.0, "binary": 1}),
    "h5": _hdf5,
    "nc": _netcdf3,
    "tdms": lambda file: write_tdms(file, [(x, {"wf_increment": 0.25}) for x in np.split(X, 2)]),
    "mat": lambda file: savemat(file, {"s": {"fs": 4, "a": X[:, 0], "b": X[:, 1]}}),
    "z.mat": lambda file: savemat(file, {"dt": 0.25, "data": X}, do_compression=True),
    "npy": lambda file: np.save(file, FRAME.to_records(index=False)),
    "npz": lambda file: np.savez_compressed(file, **ARRAYS),
    "wav": lambda file: wavfile.write(file, 4, X),
    "parquet": FRAME.to_parquet,
    "xlsx": lambda file: FRAME.to_excel(file, index=False),
}
