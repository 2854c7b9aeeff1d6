import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import REFERENCE, ROOT, needs, table

import filiera
from filiera.pipeline.study_file import load_study
from filiera.ranking.rank import rank, simos_weights, standard_scores, weights_of
from filiera.ranking.scores import read_scores
from filiera_schemas.study.rankings import Ranking

THESIS = load_study(ROOT / "config/lazio-thesis.yaml").rankings
PAIR = {"Energy prices", "Institutional structures"}


def ranked(name, **changes):
    settings = THESIS[name].model_copy(update=changes)
    scores = read_scores(settings, list(weights_of(settings)))
    return rank(scores, settings).table.set_index("alternative")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("rows", "concordance", "discordance", "kernel", "ranks"),
    [
        ([(2, 2), (2, 2), (1, 1)], 0.75, 0.5, "AB", [1, 1, 3]),
        ([(3, 2, 1), (1, 3, 2), (2, 1, 3), (0, 0, 0)], 0.6, 1, "ABC", [1, 1, 1, 4]),
        ([(2, 2, 0), (1, 1, 1), (0, 0, 2)], 0.6, 0.5, "AC", [1, 2, 3]),
        ([(2, 7), (1, 7)], 1, 0, "A", [1, 2]),
        ([(2, 7)], 1, 0, "A", [1]),
    ],
)
def test_kernels_with_ties_and_cycles(rows, concordance, discordance, kernel, ranks):
    scores = pd.DataFrame(rows, index=list("ABCD")[: len(rows)])
    result = filiera.electre_i(
        scores, dict.fromkeys(scores, 1), concordance=concordance, discordance=discordance
    )
    assert result.kernel == list(kernel)
    assert result.table.sort_values("alternative")["rank"].tolist() == ranks


def test_strong_and_weak_outranking_by_hand():
    scores = pd.DataFrame({"gain": [3, 2, 1], "cost": [2, 1.5, 9]}, index=list("ABC"))
    result = filiera.electre_ii(
        scores,
        {"gain": 6, "cost": 4},
        concordance=[0.5, 0.6, 0.9],
        discordance=[0.2, 1],
        minimise=["cost"],
    )
    # A has 0.6 against B and loses by 0.5 on cost: too much for strong, not for weak.
    assert result.weak.stack().loc[lambda s: s].index.tolist() == [("A", "B")]
    assert result.strong.stack().loc[lambda s: s].index.tolist() == [("A", "C"), ("B", "C")]


@needs(REFERENCE)
@pytest.mark.parametrize(("criteria", "name", "exact"), [(2, "two", 38), (4, "four", 40)])
def test_zhang_2015_tables_1_5_to_1_8(criteria, name, exact):
    for method, most in (("i", 1), ("ii", 2)):
        published = pd.read_csv(REFERENCE / f"electre_{method}_published.csv", index_col="factor")
        published = published[published.pop("criteria") == criteria]
        gaps = (
            ranked(f"electre-{method}-{name}").loc[published.index, published.columns] - published
        ).abs()
        assert gaps.max(axis=None) <= most
        assert method == "ii" or (gaps.sum(axis=1) == 0).sum() >= exact


@pytest.mark.parametrize(
    ("name", "chosen", "tied"),
    [
        ("electre-i-two", PAIR, set()),
        ("electre-ii-two", PAIR, set()),
        ("electre-i-four", {"Institutional structures", "Sustainable mobility policies"}, set()),
        (
            "electre-ii-four",
            set(),
            {
                "Institutional structures",
                "Sustainable mobility policies",
                "Vehicle technology market uptake",
            },
        ),
    ],
)
def test_zhang_2015_winners(name, chosen, tied):
    choice = ranked(name)["choice"]
    assert (set(choice.index[choice == "chosen"]), set(choice.index[choice == "tied"])) == (
        chosen,
        tied,
    )


def test_the_user_settles_a_tie_among_the_tied_only():
    two = ["Institutional structures", "Sustainable mobility policies"]
    assert ranked("electre-ii-four", choose=two).query("choice != 'no'").index.tolist() == two
    with pytest.raises(filiera.InputError, match="among"):
        ranked("electre-ii-four", choose=["Fertility", two[0]])


def test_zhang_2015_table_1_4_cards():
    assert simos_weights([["a", "b"], 2, ["c", "d"]]) == pytest.approx(
        {"a": 1.5 / 14, "b": 1.5 / 14, "c": 5.5 / 14, "d": 5.5 / 14}
    )


def test_raw_answers_give_means_and_deviations(tmp_path):
    text = "alternative,question,answer\nA,risk,Very\nA,risk,2\nA,risk,\nB,risk,1\nB,risk,1\n"
    settings = Ranking(
        answers=table(tmp_path, text), answer_scale={"very": 4}, weights={"risk_mean": 1}
    )
    scores = read_scores(settings, [])
    np.testing.assert_allclose(scores[["risk_mean", "risk_sd"]], [[3, 2**0.5], [1, 0]])
    np.testing.assert_allclose(standard_scores(scores)["risk_mean"], [0.5**0.5, -(0.5**0.5)])


@given(st.integers(0, 10**6))
def test_the_order_of_rows_and_criteria_does_not_matter(seed):
    rng = np.random.default_rng(seed)
    scores = pd.DataFrame(rng.integers(0, 4, (7, 3)))
    shuffled = scores.sample(frac=1, random_state=rng)
    for method, *limits in (
        (filiera.electre_i, 0.5, 0.5),
        (filiera.electre_ii, [0.5, 0.6, 0.8], [0, 1]),
    ):
        tables = [
            method(s, w, concordance=limits[0], discordance=limits[1]).table.sort_values(
                "alternative", ignore_index=True
            )
            for s, w in ((scores, {0: 1, 1: 2, 2: 3}), (shuffled, {2: 3, 1: 2, 0: 1}))
        ]
        pd.testing.assert_frame_equal(*tables)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"weights": {"z": 1}}, "no z"),
        ({"weights": {"x": -1}}, "negative"),
        ({"concordance": 2}, "between 0 and 1"),
        ({"weights": {"y": 1}}, '"B" on "y"'),
    ],
)
def test_unsound_arguments_are_refused(change, message):
    scores = pd.DataFrame({"x": [1, 2], "y": [1, None]}, index=["A", "B"])
    with pytest.raises(filiera.InputError, match=message):
        filiera.electre_i(
            scores, **{"weights": {"x": 1}, "concordance": 0.5, "discordance": 1} | change
        )


def test_a_row_of_averages_is_not_ranked(tmp_path):
    scores = table(tmp_path, "alternative,cost\nTram,3\nBypass,5\nAverage,4\n")
    with pytest.raises(filiera.InputError, match='line 4: "Average" looks like a summary'):
        read_scores(Ranking(scores=scores, weights={"cost": 1}), ["cost"])


def choices(rows, **keys):
    scores = pd.DataFrame(rows, list("ABCD")[: len(rows)], list("xyz"))
    settings = Ranking(scores="unread.csv", weights={"x": 5, "y": 3, "z": 2}, **keys)
    return rank(scores, settings).table.set_index("alternative").sort_index()


def test_a_winner_that_dominates_all_others_is_chosen_and_only_those_with_a_claim_are_tied():
    table = choices([[3, 4, 6], [8, 0, 8], [4, 3, 6], [5, 2, 2]])
    assert table["dominates"].tolist() == [0, 2, 3, 0]
    assert table["choice"].tolist() == ["no", "chosen", "chosen", "no"]
    twins = choices([[9, 9, 9], [5, 5, 5], [5, 5, 5], [1, 1, 1]])
    assert twins["choice"].tolist() == ["chosen", "tied", "tied", "no"]
    settled = choices([[9, 9, 9], [5, 5, 5], [5, 5, 5], [1, 1, 1]], choose="C")
    assert settled["choice"].tolist() == ["chosen", "no", "chosen", "no"]


@pytest.mark.parametrize("method", ["electre_i", "electre_ii"])
@pytest.mark.parametrize("standardise", [True, False])
@given(st.integers(0, 10**6))
def test_rounding_noise_such_as_0_30000000000000004_changes_no_rank(method, standardise, seed):
    rng = np.random.default_rng(seed)
    clean = np.column_stack([np.full(4, 0.3), rng.integers(1, 4, (4, 2)) / 10])
    noisy = np.where(rng.random((4, 3)) < 0.4, np.nextafter(clean, 1), clean)
    keys = {"method": method, "standardise": standardise, "minimise": "x"}
    pd.testing.assert_frame_equal(choices(noisy, **keys), choices(clean, **keys))


def test_rounding_noise_changes_no_rank_in_python_either():
    scores = pd.DataFrame({"cost": [0.1 + 0.2, 0.3, 0.3], "gain": [3, 2, 1]}, list("ABC"))
    keys = {"concordance": 0.6, "discordance": 0.5, "minimise": ["cost"]}
    assert filiera.electre_i(scores, {"cost": 1, "gain": 1}, **keys).kernel == ["A"]
