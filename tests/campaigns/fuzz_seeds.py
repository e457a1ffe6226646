"""Small simulated files of each format, from which fuzz.py starts, and what reads them."""

import gzip
import tempfile
import warnings
import zlib
from functools import reduce
from importlib.resources import files
from operator import xor
from pathlib import Path

import nptdms
import numpy as np
import pandas as pd
from scipy.io import netcdf_file, savemat, wavfile

import shipstat as ss
from shipstat.io import reading, recording
from shipstat.io.small import frames, gz, rao_tables, scatter_tables, ships
from shipstat.io.stored import serialise
from shipstat.longterm.service import read_services
from shipstat.tape.accelerations import counter_logs
from shipstat.tape.logs import logbook

X = np.rint(90 * np.sin(np.arange(24)[:, None] * [1.1, 0.7])).astype("i2")
CLOCK = pd.date_range("2024-01-31 23:59:50", periods=len(X), freq="s")
GAUGES = pd.DataFrame({"time": CLOCK, "a [MPa]": X[:, 0], "b [MPa]": X[:, 1]})
STAMPS = [
    *("%Y-%m-%dT%H:%M:%S.%fZ", "%Y-%m-%d %H:%M:%S+01:00", "%d/%m/%Y %H:%M:%S", "%H:%M:%S"),
    *("%m/%d/%y %I:%M:%S %p", "%d-%b-%Y %H:%M:%S", "%d.%m.%Y,%H:%M:%S", "%Y%m%d%H%M%S"),
]
LVM = """LabVIEW Measurement\t\nSeparator\tTab\nDecimal_Separator\t.\nX_Columns\t{}
***End_of_Header***\t\n"""
SEGMENT = """\t\nChannels\t2\t\t\nSamples\t24\t24\t\nDate\t2024/01/31\t2024/01/31\t
Time\t12:00:{0}\t12:00:{0}\t\nY_Unit_Label\tg\tg\t\nX0\t0.0E+0\t0.0E+0\t\nDelta_X\t1.0\t1.0\t
***End_of_Header***\t\nX_Value\ta\tb\tComment\n"""
TOA5 = '"TOA5","ship"\n"TIMESTAMP","RECORD","a","b"\n"TS","RN","g","g"\n"","","Smp","Smp"\n'
SETTINGS = [
    'record = "10s"\nband = [0.02, 0.4]\nbending = ["a", "b"]\ncount = "half"\nalign = true\n'
    '[channels.a]\nfactor = 1.2\nthreshold = 0.1\n[channels.b]\nfactor = "2 MPa"\nband = false\n',
    'rate = 1\nmissing = [-9999]\ndespike = true\nbin_width = 8\ndecimal = "."\njoin = true\n'
    'date_order = "ymd"\ntime_column = "time"\n[channels.c]\nsum = { a = 0.5, b = -0.5 }\n',
    'slam_band = [0.2, 0.4]\nslam_mask = 5\nchannel = ["a"]\nlogbook = "log.csv"\n',
    'preamble = [4, 4]\ncalibration = "10 MPa"\n',
]
LOGBOOK = "time,wind [kn],remark\n2024-01-31 23:00,12,calm\n2024-02-01 01:00,30,squall\n"


def _rows(pattern):
    rows = enumerate(zip(CLOCK, X / 10, strict=True))
    return "".join(pattern.format(i=i, t=t, a=a, b=b) + "\n" for i, (t, (a, b)) in rows)


def _lines(*texts):
    return [text.replace("|", "\n") + "\n" for text in texts]


def _written(write):
    with tempfile.TemporaryDirectory() as folder:
        with (path := Path(folder, "seed")).open("wb") as file:
            write(file)
        return path.read_bytes()


def _nmea(prefix):
    def sentence(body):
        return f"${body}*{reduce(xor, body.encode()):02X}\n"

    motions = (sentence(f"PSXN,23,{a / 10:.2f},{b / 10:.2f},90.00,0.50") for a, b in X)
    stamped = (t.strftime(prefix) + line for t, line in zip(CLOCK, motions, strict=True))
    return sentence("PSXN,20,0,1,0,0") + sentence("GPZDA,235950,31,01,2024,,") + "".join(stamped)


def _netcdf(file):
    with netcdf_file(file, "w") as out:
        out.createDimension("time", None)
        out.createDimension("gauge", 2)
        time = out.createVariable("time", "f8", ("time",))
        time[:], time.units = np.arange(len(X)), "seconds since 2024-01-31 12:00:00"
        stress = out.createVariable("stress", "i2", ("time", "gauge"))
        stress[:], stress.units, stress.scale_factor, stress.add_offset = X, "MPa", 0.1, 2.0
        stress._FillValue, stress.valid_range = np.int16(-99), np.int16([-95, 95])


def _tdms(file):
    stated = {"wf_increment": 0.25, "wf_start_offset": 0.0, "unit_string": "g"}
    with nptdms.TdmsWriter(file) as out:
        for rows, start in zip(np.split(X, 2), CLOCK.to_numpy("M8[us]")[[0, 3]], strict=True):
            own = stated | {"wf_start_time": start}
            pairs = zip("ab", rows.T, strict=True)
            out.write_segment([nptdms.ChannelObject("g", n, x.copy(), own) for n, x in pairs])


def records():
    with warnings.catch_warnings(action="ignore", category=ss.ShipstatWarning):
        return ss.reduce(GAUGES, record=12, channel="a")


def seeds():
    """The files for each of fuzz.py's targets, as bytes."""
    plain = "time [s],a [MPa],b\n" + _rows("{i},{a},{b}")
    structured = GAUGES.to_records(index=False)
    found = {
        "text": [
            plain,
            plain.replace(",", ";").replace(".", ","),
            plain.replace(",", "\t").encode("utf-16"),
            gzip.compress(plain.encode(), mtime=0),
            "# Ship 7\nt a b\ns g g\n" + _rows("{i:3} {a:6} {b:6}"),
            '"t","note","a"\r\n' + _rows('{i},"x, y",{a}\r'),
            _rows("{a}"),
        ],
        "stamps": [
            *("date," * ("," in f) + "time,a\n" + _rows("{t:" + f + "},{a}") for f in STAMPS),
            "unix time,a\n" + _rows("17067455{i:02},{a}"),
            "year,month,day,hour,minute,second,a\n" + _rows("{t:%Y,%m,%d,%H,%M,%S},{a}"),
        ],
        "toa5": [TOA5 + _rows('"{t}",{i},{a},{b}')],
        "lvm": [
            LVM.format(x) + "".join(SEGMENT.format(s) + _rows(row) for s in ("00", "24"))
            for x, row in (("No", "\t{a}\t{b}"), ("One", "{i}\t{a}\t{b}"))
        ],
        "nmea": [_nmea(""), _nmea("%Y-%m-%dT%H:%M:%SZ "), _nmea("17067455%S.0,")],
        "wav": [_written(lambda f, x=x: wavfile.write(f, 4, x)) for x in (X, X.astype("f4"))],
        "npy": [_written(lambda f, x=x: np.save(f, x)) for x in (X, X.T / 2, structured)],
        "netcdf": [_written(_netcdf)],
        "mat": [
            _written(lambda f: savemat(f, {"s": {"fs": 4, "a": X[:, 0], "b": X[:, 1]}})),
            _written(lambda f: savemat(f, {"t": 739282 + np.arange(24) / 86400, "x": X / 2})),
            _written(lambda f: savemat(f, {"dt": 0.25, "data": X}, do_compression=True)),
        ],
        "tdms": [_written(_tdms)],
        "predict": [
            "start_time,duration,cycles,rms_range [MPa],max_range,beaufort\n"
            + _rows("2024-01-10 {i:02}:00,1800,2{i:02},3.{i},9.{i},4"),
            "minutes;half_cycles;mean_square\n" + _rows("30;4{i:02};2,{i}"),
        ],
        "logbook": [
            LOGBOOK,
            *_lines("date;time;beaufort|31.01.2024;2300;4-5|01.02.2024;0100;7"),
            *_lines("record,wind [m/s]|1,3|2,14", "start,end,force|2024-01-31,2024-02-02,5"),
        ],
        "rao": _lines(
            "f [Hz] / heading [deg],0,180|0.25,1,2|0.5,3j,4.5",
            "Ship 7|period (s);180°;0°|2;4,5;3|4;2;1",
            "dir,freq,amp,phase|deg,Hz,MPa/m,deg|0,.25,1,0|0,.5,3,9|180,.5,4.5,0|180,.25,2,5",
            "# T [s] heading [deg] re im|4 0 0 1|4 180 2 0|2 0 3 0|2 180 2.7 3.6",
        ),
        "scatter": _lines(
            "Hs/Tz,6.5,8.5,sum|1.5,3,4,7|2.5,,1,1",
            "Hs [ft]/Tz,6-8,8-10|0-2,3,4|2-4,0,1",
            "hs,tz,count|1.5,6.5,3|2.5,8.5,1",
            "time,hs [m],tp [s]|2024-01-01,1.2,7.1|2024-01-02,2.6,9.4",
        ),
        "gz": _lines(
            "heel [deg],GZ [m]|0,0|10,0.1|30,0.5|60,0.3|80,-0.1",
            "phi [rad];kn;gz [cm]|0;0;0|0,2;1;10|0,6;2;50|1,2;3;-5",
        ),
        "counters": _lines(
            "date,unit,0.1,0.25 g|1963-01-18,A,256,189|1963-01-19,A,X,X|1963-01-21,A,319,589"
        ),
        "records": [serialise(records(), format) for format in ("csv", "json")],
        "settings": SETTINGS,
        "ship": [_without_comments(files("shipstat.stability") / "tables" / "example_ship.toml")],
    }
    return {
        target: [each.encode() if isinstance(each, str) else each for each in contents]
        for target, contents in found.items()
    }


def _without_comments(file):
    lines = (line.partition("#")[0].strip() for line in file.read_text("utf-8").splitlines())
    return "\n".join(filter(None, lines)).rpartition("[[condition]]")[0]


def parsers():
    """What reads the file of each target. Two more files are written to the current folder."""

    GAUGES.to_csv("gauges.csv", index=False)
    Path("log.csv").write_text(LOGBOOK)
    table = records()

    def samples(file, options):
        with recording.open_recording(file, reading.checked_reading(**options), len) as opened:
            list(opened.blocks)
        if zlib.crc32(file.read_bytes()) % 4 == 0:  # it takes several times as long
            ss.reduce(file, **options)

    return dict.fromkeys("text stamps toa5 lvm nmea wav npy netcdf mat tdms".split(), samples) | {
        "predict": lambda file, _: list(read_services(frames.read_frame(file, None, len))),
        "logbook": lambda file, _: logbook.join_logbook(table, file),
        "rao": lambda file, _: rao_tables.read_rao(file, head_seas=0),
        "scatter": lambda file, _: scatter_tables.read_scatter(file),
        "gz": lambda file, _: gz.read_gz(file),
        "counters": lambda file, _: counter_logs.read_counters(file),
        "records": lambda file, _: ss.read_records(file),
        "settings": lambda file, _: ss.reduce("gauges.csv", settings=file),
        "ship": lambda file, _: ships.read_ship(file),
    }
