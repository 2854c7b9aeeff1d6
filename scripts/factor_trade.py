"""One part of the products, at the level that is kept as factors."""

from tqdm import tqdm

from filiera.pipeline.job import Job, run
from filiera.trade.levels import factored_level


def main(job: Job) -> None:
    parts, tables = job.settings.parts, job.read_named("decay", "ports")
    products = slice(parts.index(job.wildcards.part), None, len(parts))
    with tqdm(desc=f"part {job.wildcards.part}", unit=" rounds", delay=5, mininterval=5) as bar:

        def progress(left: int) -> None:
            bar.set_postfix_str(f"{left} products left", refresh=False)
            bar.update()

        inputs = job.settings.level, job.read("margins"), job.read("above"), tables
        job.write_all(factored_level(job.places.zones, job.national, *inputs, products, progress))


if __name__ == "__main__":
    run(main, globals()["snakemake"])
