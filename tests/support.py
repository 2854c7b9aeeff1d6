"""Paths and small helpers that the tests share."""

import os
import re
import subprocess
import sys
from functools import cache
from pathlib import Path

import dry_runs
import numpy as np
import pandas as pd
import pytest

from filiera.core.build import Build
from filiera.core.classification import Classification
from filiera.core.national import National
from filiera.freight.build import freight_model, goods_of
from filiera.national.classifications import read_classification
from filiera.pipeline.in_memory import build_in_memory
from filiera.pipeline.study_file import load_study, presets
from filiera.places.zone_list import read_zones
from filiera_schemas.study.table import Table
from filiera_schemas.study.zones import ZoneSettings
from filiera_schemas.vocabulary import KINDS

ROOT = Path(__file__).resolve().parents[1]
DATA = Path(os.environ.get("FILIERA_DATA") or ROOT.parent / "shared/data").resolve()
TRUTH, REFERENCE = DATA.parent / "truth", DATA.parent / "reference"
FILIERA = [sys.executable, "-m", "filiera"]
SNAKEMAKE = [sys.executable, "-m", "snakemake", "--snakefile", str(ROOT / "Snakefile")]


def needs(folder):
    return pytest.mark.skipif(not folder.is_dir(), reason=f"the real figures are not in {folder}")


def call(command, cwd, ok=True, **environment):
    done = subprocess.run(
        [str(word) for word in command],
        cwd=cwd,
        env=os.environ | environment,
        text=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    )
    assert (done.returncode == 0) == ok, done.stdout[-4000:]
    return done.stdout


def run(folder, *options, ok=True, **environment):
    return call([*FILIERA, "run", "study.yaml", *options], folder, ok, **environment)


def would_run(folder, *options, **environment):
    """The rules that a dry run lists. A fork spares each the seconds of Snakemake's start."""
    words = [*options, "-n", "--quiet", "rules"]
    if environment:  # another copy of Filiera needs a Python of its own
        counts = run(folder, *words, **environment)
    else:
        counts = dry_runs.forked([*SNAKEMAKE[3:], *words, "--configfile", "study.yaml"], folder)
    return set(re.findall(r"^(\w+) +\d+$", counts, re.M)) - {"total", "all"}


def edit(path, old, new):
    text = path.read_text()
    assert old in text, old
    path.write_text(text.replace(old, new, 1))


def assert_same_tables(first, second):
    names = sorted(path.relative_to(first) for path in first.rglob("*.parquet"))
    assert names == sorted(path.relative_to(second) for path in second.rglob("*.parquet"))
    assert names and not list(second.rglob(".partial-*"))
    for name in names:
        ours, theirs = pd.read_parquet(first / name), pd.read_parquet(second / name)
        pd.testing.assert_frame_equal(ours, theirs, check_exact=True, obj=str(name))


def settings(model, **keys):
    return model.model_validate(keys, context={"presets": presets()})


def table(folder, text, name="table.csv", model=Table, **keys):
    (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return settings(model, file=str(folder / name), **keys)


def places_of(frame, levels, **keys):
    return read_zones(ZoneSettings(levels=levels, table=Table(file="zones"), **keys), frame)


def products_of(codes, kinds="manufactured"):
    frame = pd.DataFrame({"product": codes, "kind": kinds})
    return read_classification(Table(file="products"), "product", frame)


def national_of(make, domestic, imported=None, kinds="manufactured"):
    make, domestic = np.array(make, float), np.array(domestic, float)
    products = products_of([f"p{i}" for i in range(len(make))], kinds)
    imported = 0 * domestic if imported is None else np.array(imported, float)
    lines = (0 * domestic[0], 0.3 * make.sum(0), 0 * make[0])
    return National(
        products, Classification(products.table, "industry"), make, domestic, imported, *lines
    )


def random_country(seed, regions=3, towns=4, products=5):
    """Synthetic zones, balanced national tables, and jobs by town and industry."""
    rng = np.random.default_rng(seed)
    count = regions * towns
    parents = [f"R{i}" for i in range(regions)]
    zones = pd.DataFrame(
        {
            "zone": [f"T{i:03}" for i in range(count)],
            "level": "town",
            "parent": np.repeat(parents, towns),
            "population": rng.integers(1_000, 90_000, count),
            "lon": np.repeat(np.arange(regions), towns) + rng.random(count),
            "lat": 45 + rng.random(count),
            "area_km2": 300.0,
        }
    )
    zones = pd.concat([pd.DataFrame({"zone": parents, "level": "region"}), zones])
    domestic = np.hstack([rng.random((products, products)), 2 * rng.random((products, 7))]) * 100
    domestic[0, -2] = -20
    shares = np.eye(products) * 9 + rng.random((products, products)) * (
        rng.random((products, products)) < 0.3
    )
    make = domestic.sum(1, keepdims=True) * shares / shares.sum(1, keepdims=True)
    imported = np.maximum(domestic, 0) * rng.random(domestic.shape) * 0.2
    jobs = rng.lognormal(4, 1, (count, products)) * (rng.random((count, products)) > 0.15)
    jobs[0] += 1
    return zones, national_of(make, domestic, imported, rng.choice(KINDS, products)), jobs


@cache
def _demo_in_memory():
    return build_in_memory(load_study(ROOT / "config/demo.yaml"))


def demo_in_memory():
    """Built once a process. Each caller has a store of its own, to add tables to."""
    built = _demo_in_memory()
    return Build(built.study, built.tables.with_tables({}))


def freight_of(folder, study):
    """A built study's freight model and goods."""
    build = Build(study, folder)
    model = freight_model(build)
    return model, goods_of(build, model)
