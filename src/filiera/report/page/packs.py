"""The page's data, in packs that it opens only when a view asks for them.

A pack is base64 of gzip of: JSON, a zero byte, and the bytes of its arrays. `data.js` reads it.
"""

import base64
import gzip
import json
import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from filiera.core.arrays import Array

Packs = Iterator[tuple[str, Any]]


def packed(value: Any) -> str:
    """Of dicts, lists, text, numbers, data frames and arrays.

    A frame arrives as a list of rows, with null for what is missing. An array arrives flat, as
    floats of about five significant digits; whole numbers up to 65,536 stay exact.
    """
    arrays = bytearray()

    def plain(part: Any) -> Any:
        if isinstance(part, np.ndarray):
            place = [len(arrays), part.size]
            arrays.extend(_shortened_floats(part))
            return {"$floats": place}
        if isinstance(part, pd.DataFrame):
            return {"$columns": {key: plain(part[key].tolist()) for key in part}}
        if isinstance(part, Mapping | pd.Series):
            return {key: plain(item) for key, item in part.items()}
        if isinstance(part, list | tuple):
            return [item if type(item) in (int, str) else plain(item) for item in part]
        if isinstance(part, float):
            return float(f"{part:.9g}") if math.isfinite(part) else None
        return part.item() if isinstance(part, np.generic) else part

    text = json.dumps(plain(value), separators=(",", ":"), allow_nan=False).encode()
    return base64.b64encode(gzip.compress(text + b"\0" + arrays, 6, mtime=0)).decode()


def _shortened_floats(values: Array) -> bytes:
    """The three upper bytes of each float, like with like, so that they compress."""
    words = np.ascontiguousarray(values, "<f4").ravel().view("<u4") + np.uint32(0x80)
    return words.view(np.uint8).reshape(-1, 4)[:, 1:].T.tobytes()
