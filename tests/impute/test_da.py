import numpy as np
import pandas as pd
import pytest
from scipy import stats

from skcircular import CircularDAImputer
from skcircular.datasets import load_terengganu_wind
from skcircular.exceptions import AssumptionWarning, UndefinedDirectionWarning
from skcircular.impute import pool_directions


def test_lone_angle_posterior():
    winds = load_terengganu_wind()
    imputer = CircularDAImputer(360, n_imputations=2000, random_state=0).fit(winds)
    kappas = [model.kappa_[0] for model in imputer.models_]
    # By quadrature of the posterior, on the data of Hassan (2015).
    quantiles = np.quantile(kappas, [0.025, 0.5, 0.975])
    np.testing.assert_allclose(quantiles, [2.941, 4.286, 6.059], rtol=0.03)


@pytest.mark.parametrize("n", [2, 5, 10_000])
def test_tight_posterior_is_a_gamma(n):
    angles = 1 + 1e-5 * np.random.default_rng(0).standard_normal(n)
    imputer = CircularDAImputer(n_imputations=500, random_state=0).fit(angles)
    limit = stats.gamma((n - 1) / 2, scale=2 / (n * angles.var()))
    assert stats.kstest([m.kappa_[0] for m in imputer.models_], limit.cdf).pvalue > 0.01


@pytest.mark.parametrize("width", [1, 2])
@pytest.mark.parametrize("draw_parameters", [False, True])
def test_parameters_and_tables_vary(width, draw_parameters, capsys):
    X = pd.DataFrame(np.random.default_rng(0).vonmises(0, 2, (40, width))).add_prefix(
        "a"
    )
    X.iloc[::4, 0] = np.nan
    imputer = CircularDAImputer(
        n_imputations=3,
        n_components=1,
        burn_in=3,
        thinning=2,
        draw_parameters=draw_parameters,
        random_state=0,
        verbose=1,
    ).set_output(transform="pandas")
    tables = imputer.fit(X).transform_multiple(X)
    assert ("Gibbs" in capsys.readouterr().err) == draw_parameters
    assert len({m.score(X.to_numpy()) for m in imputer.models_}) == (
        3 if draw_parameters else 1
    )
    assert len({table.iloc[0, 0] for table in tables}) == 3
    pd.testing.assert_frame_equal(tables[0], imputer.transform(X))


def test_one_distinct_value_warns():
    with pytest.warns(AssumptionWarning, match="one distinct value"):
        CircularDAImputer(360).fit([5, 5, np.nan])


def test_pooling_by_hand_across_the_seam():
    # Means 358 and 2, each with angles 10 degrees to either side, twice over.
    tables = [[348, 8] * 2, [352, 12] * 2]
    within, between = np.tan(np.deg2rad(10)) ** 2 / 4, 1.5 * 2 * np.deg2rad(2) ** 2
    share = between / (within + between)
    df = 1 / (share**2 + 6 / (4 * 3 * (1 - share)))
    half_width = np.rad2deg(np.sqrt(within + between)) * stats.t.ppf(0.95, df)
    pooled = pool_directions(tables, period=360, confidence_level=0.9)
    assert pooled.estimate == pytest.approx(0, abs=1e-12)
    assert (pooled.df, pooled.missing_information) == pytest.approx((df, share))
    assert tuple(pooled) == pytest.approx((360 - half_width, half_width))


def test_pooling_picks_a_column():
    table = pd.DataFrame({"load": [1, 2, 3], "wind": [350, 0, 10], "hour": [1, 2, 3]})
    assert pool_directions([table] * 2, period={"hour": 24}).estimate == pytest.approx(
        2
    )
    assert 0 in pool_directions([table] * 2, column="wind", period=360)
    for tables, message in [
        ([table] * 2, "column must name"),
        (table, "list of completed tables"),
        ([table["wind"]], "at least 2"),
        ([[1, np.nan]] * 2, "still have gaps"),
    ]:
        with pytest.raises(ValueError, match=message):
            pool_directions(tables, period=360)


def test_pooling_without_a_direction():
    with pytest.warns(UndefinedDirectionWarning):
        assert np.isnan(pool_directions([[0, 180]] * 2, period=360).estimate)
    with pytest.warns(AssumptionWarning, match="quarter turn"):
        pool_directions([[0, 10]] * 3 + [[150, 160]], period=360)


@pytest.mark.slow
def test_coverage_for_a_lone_angle():
    rng, hits = np.random.default_rng(0), []
    for _ in range(1500):
        X = np.r_[rng.vonmises(0, 2, 36), [np.nan] * 24]
        tables = CircularDAImputer(random_state=rng).fit(X).transform_multiple(X)
        hits.append(0 in pool_directions(tables))
    print("lone angle:", np.mean(hits))
    assert 0.93 <= np.mean(hits) <= 0.97


@pytest.mark.slow
def test_coverage_when_gaps_depend_on_another_column():
    rng, period, pooled, complete = np.random.default_rng(0), [360, 24, None], [], []
    for _ in range(600):
        drive = rng.standard_normal(150)
        wind = (30 * drive + rng.normal(0, 30, 150)) % 360
        X = np.c_[wind, (2 * drive + rng.normal(0, 2, 150)) % 24, drive]
        gaps = rng.random(150) < 1 / (1 + np.exp(0.7 - 1.5 * drive))
        X[gaps, 0] = np.nan
        tables = (
            CircularDAImputer(period, random_state=rng).fit(X).transform_multiple(X)
        )
        pooled.append(0 in pool_directions(tables, column=0, period=period))
        complete.append(0 in pool_directions([wind[~gaps]] * 2, period=360))
    print("pooled:", np.mean(pooled), "complete cases:", np.mean(complete))
    assert 0.93 <= np.mean(pooled) <= 0.97
    assert np.mean(complete) < 0.5
