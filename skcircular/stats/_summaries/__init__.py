"""Descriptive statistics of one sample."""
