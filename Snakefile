from snakemake.utils import min_version

from filiera.pipeline.run import Run, plain_errors

min_version("9.27")

with plain_errors():
    run = Run.of(workflow)


include: "workflow/rules/common.smk"
include: "workflow/rules/steps.smk"
include: "workflow/rules/targets.smk"


rule all:
    default_target: True
    input:
        results_of("write_manifest"),
    localrule: True


onstart:
    with plain_errors():
        run.start()


onsuccess:
    run.say(run.folder.summary())


onerror:
    run.say(run.folder.errors())
