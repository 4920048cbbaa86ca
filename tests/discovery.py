"""Find every public estimator, so that new ones join the shared tests unasked."""

import importlib
import inspect
import pkgutil

from sklearn.base import BaseEstimator

import skcircular
from tests import settings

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

# PARAMETERS: class name -> constructor arguments. WAIVED: class name -> {check: why}.
PARAMETERS, WAIVED = {}, {}
for _module in pkgutil.iter_modules(settings.__path__):
    _topic = importlib.import_module(f"tests.settings.{_module.name}")
    PARAMETERS.update(getattr(_topic, "PARAMETERS", {}))
    WAIVED.update(getattr(_topic, "WAIVED", {}))


def make(cls, **parameters):
    """A seeded, quick instance."""
    estimator = cls(**{**PARAMETERS.get(cls.__name__, {}), **parameters})
    if "random_state" in estimator.get_params():
        estimator.set_params(random_state=0)
    return estimator
