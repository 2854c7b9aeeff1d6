import pytest
from support import ROOT

from filiera import InputError
from filiera.pipeline.study_file import load_study

DEMO = (ROOT / "config/demo.yaml").read_text()


def loaded(tmp_path, old, new):
    assert old in DEMO
    (tmp_path / "study.yaml").write_text(DEMO.replace(old, new, 1))
    return load_study(tmp_path / "study.yaml")


def test_unquoted_scalars_keep_their_meaning(tmp_path):
    study = loaded(tmp_path, "Mainland: [R1, R2, R3]", "NO: [001272, 10.10]\n    010: a\n    8: b")
    assert study.zones.groups == {"NO": ["001272", "10.10"], "010": ["a"], "8": ["b"]}
    assert loaded(tmp_path, "weight: 5", "weight: 1e-6").evidence.flows[0].weight == 1e-6


def test_a_study_replaces_the_demo_and_its_paths_start_at_it(tmp_path):
    (tmp_path / "s.yaml").write_text(
        "name: s\nrankings: {factors: {scores: in/s.csv, weights: {c: 1}}}"
    )
    study = load_study(tmp_path / "s.yaml")
    assert study.rankings["factors"].weights == {"c": 1} and study.zones is None
    assert study.rankings["factors"].scores.file == tmp_path / "in/s.csv"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("focus:", "fokus:", 'line 6: fokus: this key is not known here. Did you mean "focus"'),
        ("focus: R2", "focus: R2\nfocus: R1", 'line 7: "focus" is given twice'),
        ("year: 2020", "year: soon", 'national.year: .*not "soon"'),
        ("  unit: million euro\n", "", 'national: add the key "unit"'),
        ("unit: million euro", "unit: yen", "euro_per_unit"),
        ("name: demo", "name: ../demo", "name"),
        ("down_to: municipality", "down_to: street", '"street" is not one of zones.levels'),
        ("jobs: 500", "jobs: 500, output: 3", "exactly one of jobs, output, percent"),
        ("    long_run: {} #", "    reference: faster-rail\n    long_run: {} #", "circular"),
        ("across: user}", "preset: nonesuch}", 'no preset "nonesuch"'),
        ("title: Demo country", "title: [open", "line 5"),
    ],
)
def test_faults_name_the_line_and_the_key(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"study.yaml.*{message}"):
        loaded(tmp_path, old, new)
