"""Fitted densities."""
