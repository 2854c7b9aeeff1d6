"""The papers' estimators on arrays."""

import numpy as np
from numpy.testing import assert_allclose

from filiera import estimators
from filiera.core.arrays import shares


def test_both_corrections_of_surveyed_shares():
    rng = np.random.default_rng(1)
    foreign, use, truth = (
        rng.uniform(0.1, 0.3, 5),
        rng.uniform(1, 5, 5),
        shares(rng.random((5, 5)) + 2 * np.eye(5)),
    )
    true = truth * (1 - foreign)
    arguments = true.diagonal(), foreign
    assert_allclose(estimators.simplified_correction(truth, *arguments), true)
    assert_allclose(
        estimators.least_squares_correction(truth, *arguments, use, true @ use), true, atol=1e-7
    )
    noisy = shares(truth * rng.lognormal(0, 0.4, (5, 5)))
    simple, full = (
        estimators.simplified_correction(noisy, *arguments),
        estimators.least_squares_correction(noisy, *arguments, use, true @ use),
    )
    for corrected in (simple, full):
        assert_allclose(
            [corrected.sum(0) + foreign, corrected.diagonal()], [np.ones(5), true.diagonal()]
        )
    assert (
        np.abs((full - true) @ use).sum() < 0.05 * np.abs((simple - true) @ use).sum()
        and full.min() >= 0
    )


def test_the_logits_and_the_regression_recover_planted_parameters():
    rng = np.random.default_rng(2)
    cost, sizes = rng.random((8, 8)), rng.lognormal(0, 1, (3, 8))
    for attributes, planted in (
        (estimators.marzano_papola_attributes(cost, *sizes), [-2.5, -0.8, 0.4, 0.7, 2.0]),
        (estimators.comi_tardioli_attributes(sizes[0], sizes[1], -cost), [0.04, 0.42, 3.4]),
    ):
        flows = np.exp(sum(beta * values for beta, values in zip(planted, attributes.values())))
        assert_allclose(
            list(estimators.trade_logit(flows, attributes).parameters.values()), planted, atol=1e-4
        )
    jobs, gdp = rng.lognormal(8, 1, (2, 6, 4))
    coefficients = (
        1e-6 * jobs[:, :, None]
        + 2e-6 * jobs[:, None, :]
        + 0.003 * (gdp / jobs)[:, :, None]
        + 0.2 * np.eye(4)
    )
    for fit in estimators.coefficient_regression(coefficients, jobs, gdp):
        assert_allclose(list(fit.parameters.values()), [1e-6, 2e-6, 0.003, 0.2])
