"""Summaries, intervals and hypothesis tests."""

from skcircular._core.results import Arc, HypothesisTestResult, Interval

__all__ = ["Arc", "HypothesisTestResult", "Interval"]
