import numpy as np
import pytest
from sklearn.preprocessing import StandardScaler

from skcircular import CircularMeanImputer, CircularMedian
from tests.discovery import ESTIMATORS
from tests.helpers import assert_same_angles

LOCATIONS = [cls for cls in ESTIMATORS if ".location." in cls.__module__]


@pytest.mark.parametrize("cls", LOCATIONS)
def test_any_location_estimator_gets_each_columns_period(cls):
    offsets = np.array([-9, -2, -1, 0, 1, 2, 9, 30, -30, np.nan])
    X = np.c_[offsets % 360, (23 + offsets / 15) % 24, offsets + 4]
    filled = CircularMeanImputer([360, 24, None], location=cls()).fit_transform(X)
    assert_same_angles(
        filled[-1], [0, 23, 4], atol=2.1 if "MTCE" in cls.__name__ else 1e-6
    )


def test_the_median_resists_an_outlier():
    imputer = CircularMeanImputer(360, location=CircularMedian())
    assert imputer.fit([350, 355, 0, 5, 120]).statistics_[0] == pytest.approx(
        0, abs=1e-9
    )


def test_location_must_locate():
    with pytest.raises(TypeError, match="sets location_"):
        CircularMeanImputer(location=StandardScaler()).fit([1, 2])
