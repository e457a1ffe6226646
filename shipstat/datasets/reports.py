"""The tables that the reports publish. tables/README.md describes each."""

from importlib.resources import files

import pandas as pd


def read_table(name: str) -> pd.DataFrame:
    with (files(__package__) / "tables" / f"{name}.csv").open("rb") as file:
        return pd.read_csv(file)
