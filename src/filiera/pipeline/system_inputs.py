"""The multi-regional model and its trade, from a job's inputs."""

from filiera.core.folder import flows_of
from filiera.impact.system import System
from filiera.pipeline.job import Job
from filiera.trade.factored import FactoredTrade, ListedTrade, stored_factors


def factors_of(job: Job, level: str) -> FactoredTrade:
    tables = job.read_named("factors", "ports", "decay")
    return stored_factors(tables, job.places.zones, level, job.national.products.codes)


def system_of(job: Job, level: str) -> System:
    tables = {name: job.read(name) for name in ("economy", "accounts", "industries")}
    tables |= job.read_named("model")
    zones, listed = job.places.zones, job.read_all("trade")
    if not listed:
        return System.of(zones, level, job.national, tables, factors_of(job, level))
    flows = flows_of(listed[0], job.national.products.codes, zones.codes(level))
    return System.of(zones, level, job.national, tables, ListedTrade(flows))
