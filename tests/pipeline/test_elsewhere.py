"""On a cluster, and installed in other ways."""

import shutil
import sys

import pytest
from serving import ask, served
from support import DATA, FILIERA, ROOT, SNAKEMAKE, assert_same_tables, call, needs

SLURM = ROOT / "profiles/slurm"
UV = [sys.executable, "-m", "uv"]


@pytest.mark.cluster
def test_the_demos_accounts_through_slurm(fresh, demo):
    output = call(
        [
            SLURM / "one-node.sh",
            *FILIERA,
            "run",
            "study.yaml",
            "results/demo/work/first_economy.parquet",
            "--profile",
            "slurm",
        ],
        fresh,
    )
    assert output.count("has been submitted with SLURM jobid") == 4
    name = "results/demo/work/first_economy.parquet"
    assert (fresh / name).read_bytes() == (demo.path.parents[1] / name).read_bytes()


@pytest.mark.cluster
@pytest.mark.full
@pytest.mark.parametrize("name", ["demo", pytest.param("lazio-thesis", marks=needs(DATA))])
def test_whole_studies_through_slurm(results, tmp_path, name):
    study = ROOT / f"config/{name}.yaml"
    output = call(
        [SLURM / "one-node.sh", *SNAKEMAKE, "--profile", SLURM, "--configfile", study], tmp_path
    )
    assert "has been submitted with SLURM jobid" in output
    assert_same_tables(results(name).path, tmp_path / "results" / name)


def builds_the_demo(programs, folder):
    call([programs / "filiera", "init", "x"], folder)
    assert call([programs / "filiera", "run", "study.yaml"], folder / "x").endswith(
        "Open results/demo/report.html\n"
    )
    with served(folder / "x/results/demo", [programs / "filiera"]) as address:
        shock = {"kind": "plant", "zone": "Ironvale", "industry": "FOOD", "jobs": 500}
        assert "filiera/app/what-if.js" in ask(address).text
        assert ask(f"{address}/scenario.docx", {"shocks": shock}).content.startswith(b"PK")


@pytest.mark.install
@pytest.mark.parametrize("source", ["wheel", pytest.param("git", marks=pytest.mark.full)])
def test_an_installed_package_builds_the_demo(tmp_path, source):
    package = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        call([*UV, "build", "--wheel", "--out-dir", tmp_path / "dist"], ROOT)
        (package,) = (tmp_path / "dist").glob("*.whl")
    call([*UV, "venv", "--python", sys.executable, "env"], tmp_path)
    pins = ["--constraint", ROOT / "constraints.txt"]
    call(
        [*UV, "pip", "install", "--python", "env/bin/python", "--compile-bytecode", *pins, package],
        tmp_path,
    )
    builds_the_demo(tmp_path / "env/bin", tmp_path)


@pytest.mark.install
@pytest.mark.full
@pytest.mark.skipif(not shutil.which("micromamba"), reason="micromamba is not installed")
def test_the_conda_environment_builds_the_demo(tmp_path):
    call(["git", "clone", ROOT, "clone"], tmp_path)
    call(
        [
            "micromamba",
            "create",
            "--yes",
            "--prefix",
            tmp_path / "env",
            "--file",
            "environment.yml",
        ],
        tmp_path / "clone",
    )
    output = call(
        ["micromamba", "run", "--prefix", tmp_path / "env", "snakemake", "--cores", "2"],
        tmp_path / "clone",
    )
    assert "Open results/demo/report.html" in output
