"""The mean of data several times larger than a cluster's memory."""

import numpy as np
from harness import Figure, installed, report, seconds

from skcircular.location import circular_mean

WORKER_MEGABYTES, N, CHUNK = 500, 500_000_000, 2_000_000


def peak_megabytes(dask_worker):
    return max(dask_worker.monitor.quantities["memory"]) / 1e6


def measure():
    what = "Dask mean: size of the data over the two workers' memory limit"
    if not installed("distributed"):
        yield Figure(what, None)
        return
    import dask.array as da
    from distributed import Client

    with Client(
        n_workers=2,
        threads_per_worker=1,
        memory_limit=f"{WORKER_MEGABYTES}MB",
        host="127.0.0.1",
        dashboard_address=None,
    ) as client:
        angles = da.random.default_rng(0).uniform(-30, 50, N, chunks=CHUNK)
        means = []

        def job(n):
            means.append(circular_mean(angles[:n], period=360).compute())

        job(2 * CHUNK)  # the workers import on first use
        small, large = (seconds(lambda n=n: job(n), repeat=1) for n in (N // 10, N))
        np.testing.assert_allclose(means[-1], 10, atol=0.01)
        detail = f"{angles.nbytes / 1e9:g} GB, drawn and averaged in {large:.1f} s"
        yield Figure(what, angles.nbytes / (2e6 * WORKER_MEGABYTES), ">= 3", detail)
        yield Figure(
            f"Dask mean: time at n = {N:,} over n = {N // 10:,}", large / small
        )
        peak = max(client.run(peak_megabytes).values())
        yield Figure("Dask mean: a worker's peak MB", peak, f"<= {WORKER_MEGABYTES}")


if __name__ == "__main__":
    report(measure())
