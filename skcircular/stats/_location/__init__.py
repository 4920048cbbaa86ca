"""Spread about a location, and the precision of location estimates."""
