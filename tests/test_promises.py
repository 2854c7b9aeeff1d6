"""What a release promises: its names stay, and what it stored still opens."""

import argparse
import ast
import inspect
import re
import shutil

import generate
import pytest
from support import FILIERA, ROOT, call, run

import filiera
from filiera.cli import _parser
from filiera.pipeline.study_file import presets
from filiera.results import Results
from filiera.what_if import Answer
from filiera_schemas.tables import TABLES, results


def signature(name, function):
    bare = inspect.signature(function)
    parameters = [p.replace(annotation=p.empty) for p in bare.parameters.values()]
    fields = " ".join(getattr(bare.return_annotation, "_fields", ()))
    return f"python {name}{inspect.Signature(parameters)} {fields}".strip()


def public_names():
    for name in filiera.__all__:
        item = getattr(filiera, name)
        yield signature(name, item) if inspect.isfunction(item) else f"python {name}"
    for name in filiera.estimators.__all__:
        yield signature(f"estimators.{name}", getattr(filiera.estimators, name))
    yield from (signature(f"results.{n}", f) for n, f in vars(Results).items() if n[0] != "_")
    yield from (signature(f"answer.{n}", f) for n, f in vars(Answer).items() if n[0] != "_")
    commands = next(a for a in _parser()._actions if isinstance(a, argparse._SubParsersAction))
    for name, command in commands.choices.items():
        yield from (
            f"command {name} {(a.option_strings or [a.dest])[0]}" for a in command._actions[1:]
        )
    for model in generate.sections():
        own = {key for base in generate.declaring(model) for key in inspect.get_annotations(base)}
        yield from (
            f"key {generate.title(model)}: {key}" for key in model.model_fields if key in own
        )
    yield from (f"preset {name}" for name in presets())
    rules = "".join(
        path.read_text() for path in [ROOT / "Snakefile", *ROOT.glob("workflow/rules/*")]
    )
    yield from (f"target {name}" for name in re.findall(r"^rule ([a-z]+):", rules, re.M))
    for name, model in TABLES.items():
        if model.__module__.startswith(results.__name__):
            yield f"table {name} by {' '.join(model.to_schema().unique)}"
            yield from (f"column {name}.{column}" for column in model.to_schema().columns)


def test_the_public_names_are_the_pinned_ones():
    """A function that gains an argument gains a line, and its old line must still fit it."""
    names, pinned = (
        set(public_names()),
        set((ROOT / "tests/public_names.txt").read_text().splitlines()),
    )
    assert sorted(names - pinned) == []
    for line in pinned - names:
        start, closed, result = line.rpartition(")")
        wider = re.compile(rf"{re.escape(start)}(, \w+=[^,]+)+\){re.escape(result)}")
        assert closed and any(map(wider.fullmatch, names)), line


def test_a_study_stored_in_format_1_opens_whole_and_runs_again(tmp_path):
    shutil.unpack_archive(ROOT / "tests/stored/format-1-f163e51.zip", tmp_path)
    folder = tmp_path / "results/stored"
    opened = filiera.open_results(folder)
    tables = [
        p.relative_to(folder).as_posix()
        for p in folder.rglob("*.parquet")
        if "exports" not in p.parts
    ]
    assert len(tables) > 80 and all(len(opened.table(name).columns) for name in tables)
    # Its supply table adds up to 287,000.
    assert opened.accounts().query("flow == 'output'")["value"].sum() == pytest.approx(287_000)
    sold = (
        opened.accounts("municipality")
        .query("zone == 'M211' and source == 'domestic'")
        .groupby("flow")["value"]
        .sum()
    )
    assert opened.partners("M211")["sales"].sum() == pytest.approx(sold["output"] - sold["exports"])
    quick = opened.impact(zone="M211", industry="FOOD", jobs=500)
    assert quick["change"].sum() == pytest.approx(opened.impacts("plant")["change"].sum())
    assert opened.traffic(opened.trade())["tonnes"].sum() == pytest.approx(
        opened.traffic_link()["observed_tonnes"].sum()
    )
    assert "no problem" in call([*FILIERA, "check", "study.yaml"], tmp_path)
    assert "write_manifest" in run(tmp_path, "-n")


LAYERS = [
    "core",
    "balancing reading",
    "places",
    "national",
    "accounts",
    "trade",
    "routes",
    "freight",
    "countries",
    "economy upgrade",
    "scenarios",
    "ranking",
    "uncertainty",
    "report what_if",
    "estimates results",
    "app pipeline validation",
    "api cli",
    "__init__ __main__",
]


def test_imports_point_one_way():
    height = {name: level for level, names in enumerate(LAYERS) for name in names.split()}
    for path in (ROOT / "src/filiera").rglob("*.py"):
        own = path.relative_to(ROOT / "src/filiera").parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("filiera."):
                other = node.module.split(".")[1]
                assert other == own or height[other] < height[own], f"{path} imports {other}"
