"""The OECD's trade between countries by industry, from a MATLAB 7.3 file."""

import io

import pandas as pd

from filiera.core.arrays import to_frame
from filiera.core.errors import InputError
from filiera.reading.grids import read_bytes
from filiera_schemas.study.table import Table


def icio_trade(table: Table) -> pd.DataFrame:
    """`product`, `origin`, `destination` and `value`, with each country's sales at home."""
    import h5py  # slow to load

    try:
        with h5py.File(io.BytesIO(read_bytes(table))) as file:
            sectors, countries = (
                ["".join(map(chr, file[text][:].ravel())) for text in file[key][:].ravel()]
                for key in ("data/sectors", "data/countries")
            )
            axes = {"product": sectors, "destination": countries, "origin": countries}
            return to_frame(axes, value=file["data/Xjik_3D"][:])
    except (OSError, KeyError, ValueError) as error:
        raise InputError(
            f"{table.label} cannot be read as the OECD's trade by industry ({error}).\n"
            "Give a table of `product`, `origin`, `destination` and `value`."
        ) from None
