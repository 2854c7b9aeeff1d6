import cvxpy as cp
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import linprog

import filiera
from filiera.balancing import entropy
from filiera.balancing.factors import balance_factors

seeds = st.integers(0, 10**6)


def test_totals_that_disagree_are_quoted_unless_rescaled():
    with pytest.raises(filiera.InputError, match="100.*101"):
        filiera.balance(np.ones((2, 2)), [40, 60], [50, 51])
    fitted = filiera.balance(np.ones((2, 2)), [40, 60], [50, 51], rescale=True)
    assert_allclose(fitted, np.outer([40, 60], [50, 51]) / 101)


def test_zeros_that_allow_no_solution_are_refused_by_row():
    with pytest.raises(filiera.InputError, match="no solution: rows 1 need 7"):
        filiera.balance(np.eye(2), [3, 7], [4, 6])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("seed", "rows", "columns", "expected"),
    [
        ([[1, 1], [1, 1]], [0, 10], [4, 6], [[0, 0], [4, 6]]),
        ([[4, -1], [2, 3]], [7.5, 5], [10, 2.5], [[8, -0.5], [2, 3]]),
        ([[1, 1], [0, 1]], [1, 1], [1, 1], [[1, 0], [0, 1]]),
        ([[1, 1], [1, 1]], [0, 0], [0, 0], [[0, 0], [0, 0]]),
        ([[-1, -2], [3, 4]], [-6, 7], [1, 0], [[-2, -4], [3, 4]]),
    ],
)
def test_known_solutions(seed, rows, columns, expected):
    assert_allclose(filiera.balance(seed, rows, columns), expected, atol=1e-9)


@pytest.mark.parametrize(
    ("seed", "rows", "message"),
    [
        ([[1, np.nan]], [2], r"\[0, 1\] of the seed"),
        ([[1, 1]], [1, 1], "shape"),
        ([["a", 1]], [2], "numbers"),
    ],
)
def test_unsound_arrays_are_refused(seed, rows, message):
    with pytest.raises(filiera.InputError, match=message):
        filiera.balance(seed, rows, [1, 1])


@given(seeds, st.booleans())
def test_planted_factors_are_recovered_and_the_seed_is_untouched(seed, signed):
    rng = np.random.default_rng(seed)
    shape = rng.integers(1, 12, 2)
    start = rng.lognormal(0, 2, shape) * (rng.random(shape) > 0.3)
    start *= np.where(signed & (rng.random(shape) < 0.15), -1, 1)
    factors, kept = np.outer(*(rng.lognormal(0, 1, n) for n in shape)), start.copy()
    truth = np.where(start > 0, start * factors, start / factors)
    fitted = filiera.balance(start, truth.sum(1), truth.sum(0))
    assert_allclose(fitted, truth, atol=1e-8 * np.abs(truth).sum())
    assert (start == kept).all()


@pytest.mark.parametrize("size", [400, 1000])
@pytest.mark.parametrize(
    "cut",
    [
        lambda cells: pd.DataFrame(cells).iloc[:-1, :-1],
        lambda cells: cells[:-1, :-1],
        lambda cells: cells.T[:0:-1, 1:],
        lambda cells: np.broadcast_to(cells[0, 1:], cells[1:, 1:].shape),
    ],
    ids=["frame without its totals", "slice", "turned and reversed", "one row repeated"],
)
def test_a_seed_may_be_a_view_of_a_larger_table(cut, size):
    rng = np.random.default_rng(0)
    seed = cut(rng.lognormal(0, 1, (size + 1, size + 1)))
    truth = np.asarray(seed) * np.outer(*rng.lognormal(0, 1, (2, size)))
    for tolerance in (1e-6, 1e-12):
        fitted = filiera.balance(seed, truth.sum(1), truth.sum(0), tolerance=tolerance)
        assert np.abs(fitted / truth - 1).max() < 1000 * tolerance


@given(seeds)
def test_any_pattern_is_balanced_or_refused_as_a_linear_programme_says(seed):
    rng = np.random.default_rng(seed)
    start = rng.random((4, 5)) * (rng.random((4, 5)) < 0.6)
    rows, columns = rng.multinomial(12, [0.25] * 4), rng.multinomial(12, [0.2] * 5)
    sums = np.vstack([np.kron(np.eye(4), np.ones(5)), np.kron(np.ones(4), np.eye(5))])
    bounds = [(0, None if cell else 0) for cell in start.ravel()]
    if linprog(np.zeros(20), A_eq=sums, b_eq=[*rows, *columns], bounds=bounds).success:
        fitted = filiera.balance(start, rows, columns)
        assert_allclose(sums @ fitted.ravel(), [*rows, *columns], atol=1e-9)
    else:
        with pytest.raises(filiera.InputError, match="no solution: (rows|columns)"):
            filiera.balance(start, rows, columns)


def random_problem(seed, size=6):
    rng = np.random.default_rng(seed)
    prior, truth = rng.lognormal(0, 1, (2, size, size))
    origin, destination = np.indices(prior.shape)
    price, names = rng.uniform(1, 3, prior.shape), [str(i) for i in range(size)]
    blocks = origin // 3 * 2 + destination // 3
    noisy = rng.lognormal(0, 0.3, size)
    totals = [
        entropy.grouped(names, origin, truth.sum(1)),
        entropy.grouped(names, destination, (truth * price).sum(0) * noisy, 2.0, price),
        entropy.grouped(names, blocks, np.bincount(blocks.ravel(), truth.ravel()) * noisy[:4], 0.5),
        entropy.grouped(names, np.where(origin == destination, 0, -1), truth.trace()[None]),
    ]
    low = truth * 0.9 * (rng.random(prior.shape) < 0.2)
    return prior, totals, low, np.where(rng.random(prior.shape) < 0.2, truth * 1.1, 1e3)


@pytest.mark.parametrize("seed", range(8))
def test_entropy_solver_agrees_with_a_general_convex_solver(seed):
    prior, totals, low, high = random_problem(seed)
    x = cp.Variable(prior.size)
    soft = [t.weights @ cp.kl_div(t.cells @ x, t.targets) for t in totals[1:3]]
    hard = [t.cells @ x == t.targets for t in (totals[0], totals[3])]
    problem = cp.Problem(
        cp.Minimize(cp.sum(cp.kl_div(x, prior.ravel())) + sum(soft)),
        [*hard, x >= low.ravel(), x <= high.ravel()],
    )
    problem.solve(cp.SCS, eps=1e-10, max_iters=200_000)
    ours = entropy.solve(prior, totals, low, high)
    assert_allclose(ours.cells.ravel(), x.value, atol=1e-6)
    assert ours.divergence == pytest.approx(problem.value, abs=1e-6)
    assert_allclose(
        ours.misses, np.concatenate([t.cells @ x.value - t.targets for t in totals]), atol=1e-5
    )


def test_a_soft_total_runs_from_none_to_hard_with_its_weight():
    prior, totals, *_ = random_problem(1)
    corner = np.where(np.indices(prior.shape).sum(0) < 2, 0, -1)

    def fitted(weight):
        return entropy.solve(
            prior, [totals[0], entropy.grouped(["corner"], corner, np.array([0.7]), weight)]
        ).cells

    assert_allclose(fitted(1e9), fitted(entropy.HARD), atol=1e-7)
    assert_allclose(fitted(1e-9), entropy.solve(prior, totals[:1]).cells, atol=1e-7)
    assert np.abs(fitted(1e9) - fitted(1e-9)).max() > 0.1


def test_only_the_totals_that_clash_are_named():
    origin, destination = np.indices((3, 3))
    totals = [
        entropy.grouped(["row A", "row B", "row C"], origin, np.array([5.0, 20, 20])),
        entropy.grouped(
            ["cell A-B"], np.where((origin == 0) & (destination == 1), 0, -1), np.array([9.0])
        ),
    ]
    with pytest.raises(filiera.InputError, match="zero: cell A-B, row A."):
        entropy.solve(np.ones((3, 3)), totals)


def test_the_mix_of_priors_is_recovered_from_the_totals():
    first, second = np.random.default_rng(0).lognormal(0, 1, (2, 8, 8))
    truth, (origin, destination) = 0.3 * first + 0.7 * second, np.indices((8, 8))
    totals = [
        entropy.grouped([""] * 8, origin, truth.sum(1)),
        entropy.grouped([""] * 8, destination, truth.sum(0)),
    ]
    assert entropy.best_mix(first, second, totals) == pytest.approx(0.3, abs=0.01)


@pytest.mark.parametrize(("precision", "tolerance"), [(np.float64, 1e-10), (np.float32, 5e-7)])
def test_factors_equal_the_dense_solution(precision, tolerance):
    rng = np.random.default_rng(3)
    groups, points = np.repeat(np.arange(4), 15), rng.random(60)
    kernel = (np.abs(points[:, None] - points) + 0.01) ** -1 * (1 - np.eye(60))
    own = np.array([[50.0], [5e4]]) * np.ones(60)
    truth = (kernel + own[:, :, None] * np.eye(60)) * rng.lognormal(0, 1, (2, 60, 60))
    blocks = truth.reshape(2, 4, 15, 4, 15).sum((2, 4))
    held = kernel.astype(precision).__getitem__
    factors = balance_factors(held, own, groups, truth.sum(2), truth.sum(1), blocks, tolerance)
    origin, destination = np.indices(kernel.shape)
    for product, ours in enumerate(factors.rows(kernel.__getitem__, slice(None))):
        margins = zip(
            (origin, destination, groups[origin] * 4 + groups[destination]),
            (truth[product].sum(1), truth[product].sum(0), blocks[product]),
        )
        totals = [entropy.grouped([""] * 60, *margin) for margin in margins]
        dense = entropy.solve(kernel + np.diag(own[product]), totals).cells
        assert np.abs(ours - dense).sum() < 1e-6 * dense.sum()


def test_labelled_totals_go_with_the_seeds_labels():
    seed = pd.DataFrame(1.0, ["a", "b"], ["x"])
    assert_allclose(filiera.balance(seed, pd.Series({"b": 70, "a": 30}), [100]), [[30], [70]])


@pytest.mark.parametrize("unit", [1.0, 1e-60, 1e60])
def test_a_large_seed_is_balanced_even_beyond_the_range_of_single_precision(unit):
    rng = np.random.default_rng(0)
    seed = rng.random((1000, 1000)) * unit
    truth = seed * rng.lognormal(size=(1000, 1)) * rng.lognormal(size=1000)
    assert_allclose(filiera.balance(seed, truth.sum(1), truth.sum(0)), truth, rtol=1e-8)


@pytest.mark.parametrize("labels", [pd.RangeIndex(1, 4), [1, 2, 3]])
def test_a_seed_indexed_3_1_2_and_totals_indexed_1_2_3_are_matched_by_label(labels):
    seed, totals = pd.DataFrame(np.ones((3, 1)), [3, 1, 2]), pd.Series([10, 20, 30], labels)
    assert_allclose(filiera.balance(seed, totals, [60]), [[30], [10], [20]])
    assert_allclose(filiera.balance(seed.T, [60], totals.to_dict()), [[30, 10, 20]])
    assert_allclose(filiera.balance(seed, pd.Series([10, 20, 30]), [60]), [[10], [20], [30]])
    with pytest.raises(filiera.InputError, match="same labels"):
        filiera.balance(seed.set_axis([3, 1, 4]), totals, [60])


@pytest.mark.parametrize("size", [30, 1000])
def test_the_tolerance_bounds_the_summed_miss(size):
    rng = np.random.default_rng(0)
    seed, rows = rng.random((size, size)) ** 20, rng.random(size)
    misses = []
    for tolerance in (1e-3, 1e-6, 1e-12):
        fitted = filiera.balance(seed, rows, rows[::-1], tolerance=tolerance)
        miss = abs(fitted.sum(1) - rows).sum() + abs(fitted.sum(0) - rows[::-1]).sum()
        misses.append(miss / rows.sum())
        assert misses[-1] <= tolerance + 1e-14
    assert misses[0] > 1e-12
    for unsound in (0, -1, np.nan, "1e-6"):
        with pytest.raises(filiera.InputError, match="tolerance"):
            filiera.balance(seed, rows, rows, tolerance=unsound)


def test_zones_that_trade_mostly_with_themselves_take_few_rounds():
    rng = np.random.default_rng(4)
    groups, points = np.repeat(np.arange(4), 50), rng.random(200)
    kernel = (np.abs(points[:, None] - points) + 0.01) ** -1 * (1 - np.eye(200))
    own = rng.lognormal(12, 2, (1, 200))
    truth = (kernel + np.diag(own[0])) * np.outer(*rng.lognormal(0, 1, (2, 200)))
    totals = truth.sum(1)[None], truth.sum(0)[None], truth.reshape(1, 4, 50, 4, 50).sum((2, 4))
    rounds = []
    factors = balance_factors(kernel.__getitem__, own, groups, *totals, 1e-12, rounds.append)
    assert len(rounds) < 60
    assert_allclose(factors.rows(kernel.__getitem__, slice(None))[0], truth, rtol=1e-5)
    for ours, theirs in zip(factors.sums(kernel.__getitem__), totals):
        assert_allclose(ours, theirs, rtol=1e-6)


@pytest.mark.parametrize("tolerance", [1e-6, 1e-12])
def test_a_large_seed_may_lie_in_memory_in_any_order(tolerance):
    rng = np.random.default_rng(0)
    wide = rng.random((900, 2400)) * (rng.random((900, 2400)) > 0.2)
    truth = wide[:, ::2] * rng.lognormal(size=(900, 1)) * rng.lognormal(size=1200)
    truth[5], truth[:, 7] = 0, 0
    for seed in (wide[:, ::2], wide[:, ::2].copy("C"), wide[:, ::2].copy("F")):
        fitted = filiera.balance(seed, truth.sum(1), truth.sum(0), tolerance=tolerance)
        assert_allclose(fitted, truth, rtol=1000 * tolerance)
        for unsound in (np.nan, np.inf, -np.inf):
            seed[800, 3], sound = unsound, seed[800, 3]
            with pytest.raises(filiera.InputError, match=r"Position \[800, 3\] of the seed"):
                filiera.balance(seed, truth.sum(1), truth.sum(0))
            seed[800, 3] = sound
