# What all the rules share.

from snakemake.io import strip_wildcard_constraints

ABOUT = {"synthetic": study.synthetic}
WILDCARDS = {
    "level": study.listed_levels,
    "finer": study.listed_levels[1:],
    "traded": [*study.listed_levels, *filter(None, [study.trade.factored])],
    "part": ["1", "2", "3", "4"],
    "scenario": study.scenario_names,
    "ranking": list(study.rankings),
}


wildcard_constraints:
    **{name: "|".join(values) or "(?!)" for name, values in WILDCARDS.items()},


def outputs_of(*names):
    """The files of the named rules that this study has, or with no name of all so far."""
    chosen = [rule for rule in workflow.rules if rule.name in names or not names]
    patterns = [
        strip_wildcard_constraints(f) for rule in chosen for f in rule.output if f != PROVENANCE
    ]
    return sorted({file for pattern in patterns for file in expand(pattern, **WILDCARDS)})


PROVENANCE = f".snakemake/filiera/{study.name}"


# If Snakemake's records are lost, this goes with them and everything is rebuilt.
rule start_records:
    output:
        touch(PROVENANCE),
    localrule: True


onstart:
    with plain_errors():
        folder.open(outputs_of())


onsuccess:
    folder.say(folder.summary())


onerror:
    folder.say(folder.errors())
