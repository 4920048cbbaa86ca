"""Clustering of angles."""

from skcircular.cluster._kmeans import CircularKMeans

__all__ = ["CircularKMeans"]
