import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.cluster import DBSCAN
from sklearn.metrics import silhouette_score
from sklearn.neighbors import NearestNeighbors

from skcircular import Period
from skcircular.angles import pairwise_arc_distances
from skcircular.exceptions import AngleRangeWarning
from tests.helpers import arc


@pytest.mark.parametrize("p", [1, 2, np.inf])
@pytest.mark.parametrize("n_columns", [1, 3])
def test_definition(p, n_columns):
    X, Y = np.split(
        np.random.default_rng(0).uniform(-360, 720, (500, n_columns)), [300]
    )
    expected = np.linalg.norm(arc(X[:, None], Y), ord=p, axis=2)
    assert_allclose(pairwise_arc_distances(X, Y, p=p, period=360), expected, atol=1e-11)


def test_unit_of_the_result():
    torsion = Period(360, start=-180)
    same = pairwise_arc_distances([[179, 2], [-178, 358]], period=[torsion, 360])
    assert same[0, 1] == 5
    mixed = pairwise_arc_distances([[350, 23], [80, 5]], period=[360, 24], p=1)
    assert_allclose(mixed[0, 1], np.pi)


@given(
    rows=st.lists(st.tuples(*[st.floats(0, 360)] * 2), min_size=3, max_size=6),
    turn=st.floats(0, 360),
)
def test_is_a_metric_that_ignores_zero_and_sense(rows, turn):
    D = pairwise_arc_distances(rows, period=360)
    assert_array_equal(D, D.T)
    assert not D.diagonal().any()
    assert (D[:, None] <= D[:, :, None] + D + 1e-9).all()
    assert_allclose(
        pairwise_arc_distances(turn - np.array(rows), period=360), D, atol=1e-9
    )


def test_serves_scikit_learn():
    D = pairwise_arc_distances([355, 358, 2, 6, 170, 174, 178, 90], period=360)
    labels = DBSCAN(5, min_samples=2, metric="precomputed").fit_predict(D)
    assert labels.tolist() == [0, 0, 0, 0, 1, 1, 1, -1]
    assert silhouette_score(D[:7, :7], labels[:7], metric="precomputed") > 0.95
    search = NearestNeighbors(n_neighbors=2, metric="precomputed").fit(D)
    assert search.kneighbors()[1][2].tolist() in ([1, 3], [3, 1])


@pytest.mark.parametrize("p", [1, 2, np.inf])
def test_missing(p):
    D = pairwise_arc_distances([[1, None], [1, 2]], p=p)
    assert_array_equal(D, [[np.nan, np.nan], [np.nan, 0]])


def test_named_periods_apply_to_both_tables():
    X = pd.DataFrame({"wind": [350], "hour": [23]})
    D = pairwise_arc_distances(X, [[350, 11]], period={"hour": 24, "wind": 360})
    assert_allclose(D, [[np.pi]])
    with pytest.raises(ValueError, match="same order"):
        pairwise_arc_distances(X, X[["hour", "wind"]], period=360)


def test_bad_input():
    with pytest.raises(ValueError, match="column 1 of X has no period"):
        pairwise_arc_distances([[1, 2]], period=[360, None])
    with pytest.raises(ValueError, match="single row"):
        pairwise_arc_distances([[1, 2]], [1, 2])
    with pytest.raises(ValueError, match="p must be"):
        pairwise_arc_distances([1], p=3)
    with pytest.raises(ValueError, match="limit .* batches"):
        pairwise_arc_distances(np.zeros(40_000))
    with pytest.warns(AngleRangeWarning, match="of Y holds 999"):
        pairwise_arc_distances([1], [999], period=360)
