"""The study of Europe, from raw files to the report."""

from functools import partial

from studies import build

MEASUREMENTS = {"build `europe-2022`": partial(build, "europe-2022")}
