# The checks pass tables of several columns, of which this model takes one.
PARAMETERS = {"MobiusRegressor": {"column": 0}}
