# A rule for each step of the study. The `steps.py` of each subject in src/filiera/ says what its
# steps read and write.

for rule_name, steps in run.rules.items():

    rule:
        name:
            rule_name
        input:
            inputs_of(rule_name),
        output:
            output_files(steps[0]),
        log:
            run.folder.log(steps[0].name_pattern),
        wildcard_constraints:
            **constraints_of(steps),
        priority: steps[0].priority
        localrule: steps[0].local
        resources:
            mem_mb=resource(rule_name, memory_mb),
            runtime=resource(rule_name, minutes),
        message:
            steps[0].message.replace("{", "{wildcards.")
        run:
            run.perform(step_of(rule, wildcards))
