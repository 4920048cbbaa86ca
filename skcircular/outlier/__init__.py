"""Detection of outlying angles."""

from skcircular.outlier._envelope import CircularEnvelope

__all__ = ["CircularEnvelope"]
