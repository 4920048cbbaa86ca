"""Imputers for tables with angle columns."""
