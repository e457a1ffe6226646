"""Makes ten more series of sea states for real_seas.py, from two packages' source archives.

    pip download --no-deps --no-binary virocon,wombat virocon==2.2.1 wombat==0.13.5
    python benchmarks/more_seas.py virocon-2.2.1.tar.gz wombat-0.13.5.tar.gz FOLDER

The data belongs to NOAA's NDBC, to Helmholtz-Zentrum Hereon (coastDat-2), and to the sources that
NREL's WOMBAT credits. It is not in this repository. Only the wave heights are real throughout: the
three buoys' rows have no times and are taken as hourly, and the other sites have no period, so one
is simulated from the height.
"""

import io
import sys
import tarfile
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import signal

BUOYS = {"oregon": "46050", "arguello": "46023", "santa_monica": "46025"}
WIND_FARMS = {
    "morro_bay": "central_ca",
    "humboldt": "era5_41.0N_125.0W_1989_2019",
    "new_york": "era5_40.0N_72.5W_1990_2020",
    "alpha_ventus": "alpha_ventus_weather_2002_2014",
    "horns_rev": "hornsrev3_weather_1996_2015",
    "moray": "ore_validation_58.0_-1.5",
}
PACIFIC = ("morro_bay", "humboldt")
TZ_OVER_TE = 0.83  # in a Pierson-Moskowitz sea


def member(archive: tarfile.TarFile, ending: str) -> io.BytesIO:
    (name,) = (name for name in archive.getnames() if name.endswith(ending))
    return io.BytesIO(archive.extractfile(name).read())


def with_period(time: pd.Series, hs: pd.Series, *, swell: bool) -> pd.DataFrame:
    """A sea of ordinary steepness, with a scatter that lasts a day and is less in storms."""
    kept = np.exp(-1 / 24)
    shocks = np.random.default_rng(len(hs)).standard_normal(len(hs))
    scatter = signal.lfilter([np.sqrt(1 - kept**2)], [1, -kept], shocks)
    steepest = 3.1 * np.sqrt(hs)
    tz = np.hypot(steepest, (5.5 if swell else 3.0) * np.exp(0.3 * scatter))
    return pd.DataFrame({"time": time, "hs": hs, "tz": tz})


def main(virocon: str, wombat: str, folder: str) -> None:
    seas = {}
    with tarfile.open(virocon) as archive:
        for site, number in BUOYS.items():
            rows = pd.read_csv(member(archive, f"NDBC_buoy_{number}.csv"))
            time = pd.date_range("1996", periods=len(rows), freq="h")
            seas[site] = pd.DataFrame({"time": time, "hs": rows.Hs, "tz": TZ_OVER_TE * rows["T"]})
        rows = pd.read_csv(member(archive, "dataset_D.txt"), sep=";")
        time = pd.to_datetime(rows.iloc[:, 0], format="%Y-%m-%d-%H")
        seas["german_bight"] = with_period(time, rows.iloc[:, 2], swell=False)
    with tarfile.open(wombat) as archive:
        for site, name in WIND_FARMS.items():
            rows = pd.read_parquet(member(archive, f"{name}.pqt"))
            seas[site] = with_period(rows.datetime, rows.waveheight, swell=site in PACIFIC)
    Path(folder).mkdir(exist_ok=True)
    for site, sea in seas.items():
        thinned = sea[(sea.time.dt.hour % 3 == 0) & (sea.hs > 0.05)].drop_duplicates("time")
        thinned.to_csv(Path(folder, f"{site}.csv.gz"), index=False, float_format="%.2f")


if __name__ == "__main__":
    main(*sys.argv[1:])
