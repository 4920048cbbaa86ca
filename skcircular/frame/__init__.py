"""The ``.circ`` accessor of pandas and Dask tables."""
