"""What `filiera init` writes."""

import re
from collections.abc import Collection
from pathlib import Path
from string import Template

from filiera.core.errors import InputError, listed
from filiera.core.files import replacing, resource, workflow_root
from filiera_schemas.countries import COUNTRIES, OECD_COUNTRIES, country_of

WIOD_YEARS = range(2008, 2015)  # regional value added begins in 2008, and WIOD ends in 2014
OECD_YEAR = 2022
# In a template, the lines between `#if UK CH` (or `#if not UK CH`) and `#end`.
_FOR_SOME = re.compile(r"^ *#if (not )?([A-Z ]+)\n(.*?)^ *#end\n", re.MULTILINE | re.DOTALL)


def shipped_studies() -> list[str]:
    return sorted(path.stem for path in (workflow_root() / "config").glob("*.yaml"))


def from_shipped(name: str) -> dict[str, bytes]:
    if name not in shipped_studies():
        raise InputError(f'There is no study "{name}". Choose from {listed(shipped_studies())}.')
    text = (workflow_root() / f"config/{name}.yaml").read_text(encoding="utf-8")
    samples = sorted(resource("demo").iterdir()) if name == "demo" else []
    files = {f"inputs/{path.name}": path.read_bytes() for path in samples}
    return files | {"study.yaml": text.replace("../resources/demo/", "inputs/").encode()}


def from_eurostat(country: str, year: int) -> dict[str, bytes]:
    return _with_eurostats_regions("eurostat-tables.yaml", country, year)


def from_figaro(country: str, year: int) -> dict[str, bytes]:
    part = min((year - 2010) // 4 + 1, 4)  # a dataset holds four years, and the last the rest
    return _with_eurostats_regions("figaro-tables.yaml", country, year, part=part)


def _with_eurostats_regions(tables: str, country: str, year: int, **words: int) -> dict[str, bytes]:
    code = _code(country)
    if not re.fullmatch("[A-Z]{2}", code) or not 2010 <= year <= 2100:
        raise InputError("Give Eurostat's two-letter code of a country, and a year from 2010 on.")
    business = (
        "sbs_r_nuts06_r2?indic_sb=V16110" if year <= 2020 else "sbs_r_nuts2021?indic_sbs=EMP_LOC_NR"
    )
    national = _filled(tables, code, year=year, **words).rstrip()
    labour = {"ardeco_year": min(year, 2025), "survey_year": min(year, 2019)}  # the copies' last
    text = _filled(
        "eurostat-study.yaml", code, year=year, business=business, national=national, **labour
    )
    return {"study.yaml": text.encode()}


def from_oecd(country: str, year: int) -> dict[str, bytes]:
    code = _pinned(country, OECD_COUNTRIES)
    if year != OECD_YEAR:
        raise InputError(
            f"The OECD's pinned tables are of {OECD_YEAR}, and not {year}.\nChoose that year, "
            f"`--source wiod` for {WIOD_YEARS[0]} to {WIOD_YEARS[-1]}, or `--source eurostat`."
        )
    return {"study.yaml": _filled("oecd-study.yaml", code, year=year).encode()}


def from_wiod(country: str, year: int) -> dict[str, bytes]:
    code = _pinned(country, COUNTRIES)
    if year not in WIOD_YEARS:
        raise InputError(
            f"The pinned files cover {WIOD_YEARS[0]} to {WIOD_YEARS[-1]}, and not {year}.\n"
            f"Choose one of those years, `--source oecd` for {OECD_YEAR}, or `--source eurostat`."
        )
    return {"study.yaml": _filled("wiod-study.yaml", code, year=year).encode()}


def _pinned(country: str, covered: Collection[str]) -> str:
    if _code(country) not in covered:
        raise InputError(
            f'The pinned files have no country "{country}" with both national tables and NUTS '
            f"zones.\nChoose from {listed(sorted(covered), 40)}."
        )
    return _code(country)


def _code(country: str) -> str:
    """Eurostat's differs from ISO's for two countries."""
    return {"GR": "EL", "GB": "UK"}.get(country.upper(), country.upper())


def _filled(template: str, code: str, **words: str | int) -> str:
    def if_meant(block: re.Match[str]) -> str:
        negated, countries, lines = block.groups()
        return lines if (code in countries.split()) != bool(negated) else ""

    text = Template(_FOR_SOME.sub(if_meant, resource(template).read_text(encoding="utf-8")))
    words |= {"country": code, "lower": code.lower(), "name": country_of(code).name}
    return text.substitute(words)


def write_files(folder: Path, files: dict[str, bytes]) -> None:
    if taken := [folder / name for name in files if (folder / name).exists()]:
        raise InputError(f"{listed(taken[::-1], 3)} would be overwritten.\nChoose another folder.")
    for name, content in files.items():
        with replacing(folder / name) as partial:
            partial.write_bytes(content)


SOURCES = {"eurostat": from_eurostat, "oecd": from_oecd, "wiod": from_wiod, "figaro": from_figaro}
