"""Multipliers at one level."""

from filiera.impact.multipliers import multipliers
from filiera.pipeline.job import Job, run
from filiera.pipeline.system_inputs import system_of
from filiera.trade.parameters import fitted


def main(job: Job) -> None:
    widths = fitted().intervals[job.read("decay")["method"].iloc[0]]
    job.write("multipliers", multipliers(system_of(job, job.wildcards.traded), widths))


if __name__ == "__main__":
    run(main, globals()["snakemake"])
