"""Formats that are recognised but not read: what each is, and how to export it."""

import math
import re
import struct
from pathlib import PurePath

from ..errors import DataError

_CATMAN = (
    "an HBM catman file",
    "In catman, export the channels as ASCII or MATLAB, with their time channel",
)
_DEWESOFT = (
    "a Dewesoft file",
    "In DewesoftX, open it and use Export to save it as text, MATLAB or UFF",
)
_OPENFAST = (
    "OpenFAST's binary output",
    "Set OutFileFmt to 1 or 3 in the .fst file and read the text .out, or convert this file to "
    "CSV with pyDatView",
)
_WAMIT = (
    "WAMIT's output",
    "It holds results by wave period. For an RAO, export one mode of the .4 file as CSV, in "
    "physical units, with a row for each frequency and a column for each heading",
)
_MATLAB_4 = ("a MATLAB 4 file", "In MATLAB or Octave, load it and save it again with -v7")
_AS_WAV = "Export it as a plain WAV or RF64 file"
_AS_XLSX = "Open it, and save it as .xlsx"
_UNPACK = "Unpack it first, or pack it with gzip"

_SIGNATURES = {
    rb"MULTI_STREAM_FILE": _DEWESOFT,
    rb"(?:MDF {5}|UnFinMF )[234]\.\d": (
        "an ASAM MDF file",
        "Export it as CSV, MATLAB or Parquet with asammdf, or with the program that wrote it",
    ),
    rb'"?TOB[123]"?,': (
        "a Campbell TOB file, a logger's binary table",
        "Convert it to TOA5 with CardConvert, which comes with LoggerNet and PC400",
    ),
    rb"FORMAT[\0 ]{26}(?:BINARY|ASCII)": (
        "an MTS RPC III file",
        "Export it as CSV or MATLAB with RPC Pro or nCode, or with the program that wrote it",
    ),
    rb"\x0e\x03\x13\x01": ("an HDF4 file", "Convert it to HDF5 with h4toh5"),
    rb"TDSh.\0\0\0": ("the index of a TDMS file", "Name the .tdms file, which has the samples"),
    rb"PARE[^\t\r\n -~]": ("an encrypted Parquet file", "Save a copy without encryption"),
    rb"(?s)RIFX....WAVE": ("a big-endian WAV file", _AS_WAV),
    rb"riff\x2e\x91\xcf\x11": ("a Wave64 file", _AS_WAV),
    rb"(?s)FORM....AIF[FC]": ("an AIFF file", _AS_WAV),
    rb"Octave-1-[LB]": ("Octave's own binary file", "Load it, and save it again with -v7"),
    rb"\x09[\0\2\4][\4\6]\0..\x10\0": ("a sheet of Excel 4 or older", _AS_XLSX),
    rb"(?s).{0,3}<\?xml.{0,400}office:spreadsheet": ("Excel's XML of 2003", _AS_XLSX),
    rb"ARROW1\0\0|FEA1\0\0": ("an Arrow or Feather file", "Save it as Parquet"),
    rb"SQLite format 3\0": ("an SQLite database", "Export the table of samples as CSV"),
    rb"fLaC[\0\x80]\0\0\x22": ("a FLAC file", "Convert it to WAV with: flac --decode"),
    rb"BZh[1-9]1AY&SY": ("packed with bzip2", _UNPACK),
    rb"\xfd7zXZ\0": ("packed with xz", _UNPACK),
    rb"\x28\xb5\x2f\xfd": ("packed with Zstandard", _UNPACK),
    rb"7z\xbc\xaf\x27\x1c": ("a 7-Zip archive", "Unpack it"),
    rb"Rar!\x1a\x07": ("a RAR archive", "Unpack it"),
    rb"(?s:.{257})ustar(?:\x0000|  \0)": ("a tar archive", "Unpack it"),
}

_WAMIT_HEADER = re.compile(
    rb"\s*WAMIT (?:Numeric Output|-- \w+ Output File) --"
    rb"|[\s-]*WAMIT +Version +\d|(?s:.{0,1000}?)The WAMIT software performs"
)
_WAMIT_ENDING = re.compile(r"\.(?:\d\d?[a-z]{0,2}|hst)")
_REAL = rb"\s*[-+]?\d*\.\d+"
# Periods and headings, the numbers of one or two modes, and results with exponents.
_WAMIT_ROW = re.compile(
    rb"((?:%b(?:[Ee][-+]\d\d)?){0,4})((?:\s+[1-9]\d{0,3}){1,2})(?=\s.*[Ee])"
    rb"((?:%b(?:[Ee][-+]\d\d)?){1,6})\s*" % (_REAL, _REAL)
)


def refuse_known(start: bytes, name: str, *, may_be_raw: bool = False) -> None:
    """Raise a DataError if a file with these first bytes is of a format that is not read.

    Raw samples may start with any bytes, so where they are expected only a signature counts.
    """
    known = next((each for sign, each in _SIGNATURES.items() if re.match(sign, start)), None)
    if known := known or (None if may_be_raw else _by_layout(start, name)):
        raise DataError("This is {}, which shipstat does not read. {}.".format(*known))


def _by_layout(start: bytes, name: str) -> tuple[str, str] | None:
    ending = PurePath(name.lower().removesuffix(".gz")).suffix
    if _WAMIT_HEADER.match(start) or (_WAMIT_ENDING.fullmatch(ending) and _has_wamit_rows(start)):
        return _WAMIT
    if b"\0" not in start or len(start) < 24:
        return None
    if ending in (".dxd", ".dxz", ".d7d", ".d7z", ".dsd"):
        return _DEWESOFT
    version, offset, comment_bytes = struct.unpack_from("<hih", start)
    if 5000 <= version < 5020 and offset > 0 and 0 <= comment_bytes < offset:
        return _CATMAN
    if 1 <= version <= 4 and (ending == ".outb" or _has_openfast_header(start, version)):
        return _OPENFAST
    return _MATLAB_4 if _has_matlab_4_header(start) else None


def _has_openfast_header(start: bytes, version: int) -> bool:
    """Counts, two times, each channel's scale and offset, a description, and the name Time."""
    at = 4 if version == 4 else 2
    (channels,) = struct.unpack_from("<I", start, at)
    at += 24 + (0 if version == 3 else 8 * channels)
    return start.startswith(b"Time", at + 4 + int.from_bytes(start[at : at + 4], "little"))


def _has_matlab_4_header(start: bytes) -> bool:
    """A type of four decimal digits, a shape, a flag for complex numbers, and a name."""
    for order, machine in (("<", 0), (">", 1000)):
        type, _, _, is_complex, size = struct.unpack_from(f"{order}5I", start)
        is_named = re.fullmatch(rb"[A-Za-z]\w*\0", start[20 : 20 + size])
        if 0 <= type - machine <= 52 and is_complex <= 1 and is_named:
            return True
    return False


def _has_wamit_rows(start: bytes) -> bool:
    """A logger's old files end in .1 or .4 too, so the rows must also show WAMIT's structure."""
    lines = [line for line in start.split(b"\n")[:-1][:40] if line.strip()]
    rows = [row for line in lines if len(line) < 200 and (row := _WAMIT_ROW.fullmatch(line))]
    if len(rows) < max(len(lines), 2):
        return False
    results = [[float(n) for n in re.findall(_REAL + rb"(?:[Ee][-+]\d\d)?", r[3])] for r in rows]
    # A modulus, a phase, and the real and imaginary parts.
    if all(len(r) == 4 and math.isclose(r[0], math.hypot(*r[2:]), rel_tol=1e-3) for r in results):
        return any(r[0] for r in results)
    # A period has a row for each mode at each heading, or for each pair of modes.
    cases, modes = [row[1].split() for row in rows], [row[2].split() for row in rows]
    is_whole = (len(cases[0]), len(modes[0]), len(results[0])) in (
        (0, 2, 1),
        (1, 2, 1),
        (1, 2, 2),
        (2, 1, 4),
    )
    is_distinct = len({(*c, *m) for c, m in zip(cases, modes, strict=True)}) == len(rows)
    is_square = len(modes[0]) == 1 or {m[0] for m in modes} <= {m[-1] for m in modes}
    starts_on_diagonal = modes[0][0] == modes[0][-1]
    return (
        is_whole
        and is_distinct
        and is_square
        and starts_on_diagonal
        and (cases[0][:1] == cases[1][:1])
    )
