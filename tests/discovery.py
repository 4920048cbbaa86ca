"""Find every public estimator, so that new ones join the shared tests unasked."""

import importlib
import inspect
import pkgutil

from sklearn.base import BaseEstimator

import skcircular

PACKAGES = [
    importlib.import_module(f"skcircular.{module.name}")
    for module in pkgutil.iter_modules(skcircular.__path__)
    if not module.name.startswith("_")
]
ESTIMATORS = [
    member
    for package in PACKAGES
    for member in map(vars(package).get, getattr(package, "__all__", []))
    if inspect.isclass(member) and issubclass(member, BaseEstimator)
]

PARAMETERS = {
    "WrappedNormalMixture": {"n_components": 2},
    "CircularEMImputer": {"n_components": 2, "n_init": 2},
    "CircularDAImputer": {
        "n_components": 2,
        "n_imputations": 2,
        "burn_in": 2,
        "thinning": 1,
    },
    # The checks pass tables of several columns, of which this model takes one.
    "MobiusRegressor": {"column": 0},
}


def make(cls, **parameters):
    """A seeded, quick instance."""
    estimator = cls(**{**PARAMETERS.get(cls.__name__, {}), **parameters})
    if "random_state" in estimator.get_params():
        estimator.set_params(random_state=0)
    return estimator
