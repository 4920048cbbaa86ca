"""Run the location estimator that a user passes as an option."""

import warnings
from typing import Any

import numpy as np
from sklearn.base import clone

from skcircular._core.period import Period, from_radians, to_radians, wrap_to_range
from skcircular._core.typing import FloatArray
from skcircular.exceptions import UndefinedDirectionWarning
from skcircular.location._spherical import BaseSphericalLocation


def locate_column(
    estimator: Any,
    angles: FloatArray,
    period: Period,
    weights: FloatArray | None = None,
) -> float:
    """Fit a copy to one column without gaps; the caller warns if the result is NaN.

    An estimator without a ``period`` is given rows of cosine and sine.
    """
    refusal = (
        "The location estimator must be an instance whose fit sets location_ to one "
        f"direction or NaN, such as CircularMedian(); got {estimator!r}."
    )
    if isinstance(estimator, type) or not hasattr(estimator, "fit"):
        raise TypeError(refusal)
    if not angles.size:
        return np.nan
    estimator = clone(estimator, safe=False)
    takes_angles = not isinstance(estimator, BaseSphericalLocation)
    if takes_angles:
        X = angles[:, None].copy()
        if hasattr(estimator, "period"):  # a user's class may expect a plain number
            estimator.period = period if period.start else period.length
    else:
        radians = to_radians(angles, period)
        X = np.column_stack([np.cos(radians), np.sin(radians)])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UndefinedDirectionWarning)
        estimator.fit(X, **({} if weights is None else {"sample_weight": weights}))
    location = np.ravel(getattr(estimator, "location_", []))
    if len(location) != X.shape[1] or np.isinf(location).any():
        raise TypeError(refusal)
    if takes_angles:
        return float(wrap_to_range(location[0], period))
    return float(from_radians(np.arctan2(location[1], location[0]), period))
