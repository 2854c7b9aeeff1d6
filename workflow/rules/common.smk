import re

from filiera.core.steps import CENTRAL
from filiera.pipeline.cluster import memory_mb, minutes


def step_of(rule_name, wildcards):
    return run.step(rule_name, dict(wildcards.items()))


def inputs_of(rule_name):
    """Fingerprints decide what runs, and not dates: an input whose date would mislead is marked
    `ancient`, and a job that is out of date gets one more input, which is newer than any file."""

    def inputs(wildcards):
        step = step_of(rule_name, wildcards)
        with plain_errors():
            run.require_hooks(workflow.execution_settings)
            dated, undated = run.inputs(step)
        return [*dated, *ancient(undated)]

    return inputs


def output_files(step):
    """Files that people may edit stay until the job has made sure that nobody has."""
    paths = [run.folder.file(pattern) for pattern in step.output_patterns]
    paths = [update(path) if step.phase == "show" else path for path in paths]
    return [report(path) if path.endswith((".docx", ".xlsx")) else path for path in paths]


def constraints_of(steps):
    values = {name: [step.wildcards[name] for step in steps] for name in steps[0].wildcards}
    return {name: "|".join(map(re.escape, allowed)) for name, allowed in values.items()}


def resource(rule_name, measure):
    """A retry asks a cluster for more."""
    return lambda wildcards, attempt: attempt * measure(step_of(rule_name, wildcards), run.folder)


def results_of(*rule_names):
    """The files of those rules, with their intervals."""
    steps = [step for name in rule_names for step in run.rules.get(name, [])]
    return [run.folder.file(name.removeprefix(CENTRAL)) for step in steps for name in step.outputs]
