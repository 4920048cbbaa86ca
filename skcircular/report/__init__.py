"""The classical analysis of angles in one call, as tables, text and a web page."""

from skcircular.report._analyze import analyze
from skcircular.report._report import Report

__all__ = ["Report", "analyze"]
