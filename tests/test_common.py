"""scikit-learn's own checks, on every estimator."""

import pytest
from sklearn.utils import estimator_checks

import skcircular
from tests.discovery import ESTIMATORS, make

# The checks feed arbitrary numbers, so warnings about angles are to be expected.
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

# parametrize_with_checks leaves these out.
TRANSFORMER_CHECKS = [
    "check_get_feature_names_out_error",
    "check_transformer_get_feature_names_out",
    "check_transformer_get_feature_names_out_pandas",
    "check_set_output_transform",
    "check_set_output_transform_pandas",
    "check_global_output_transform_pandas",
    "check_set_output_transform_polars",
    "check_global_set_output_transform_polars",
]


def waived(estimator):
    return {"check_fit1d": "1-D input is one column"}


@estimator_checks.parametrize_with_checks(
    [make(cls) for cls in ESTIMATORS], expected_failed_checks=waived
)
def test_scikit_learn_checks(estimator, check):
    check(estimator)


@pytest.mark.parametrize(
    ("cls", "check"),
    [
        (cls, check)
        for cls in ESTIMATORS
        for check in ["check_dataframe_column_names_consistency"]
        + (TRANSFORMER_CHECKS if hasattr(cls, "transform") else [])
    ],
)
def test_omitted_checks(cls, check):
    getattr(estimator_checks, check)(cls.__name__, make(cls))


@pytest.mark.parametrize("cls", ESTIMATORS)
def test_importable_from_the_top(cls):
    assert getattr(skcircular, cls.__name__) is cls
