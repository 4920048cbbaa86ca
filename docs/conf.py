"""Sphinx settings."""

import re

from skcircular import __version__

project = "skcircular"
release = __version__
copyright = "2026, the skcircular developers"

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.autosummary", "numpydoc"]
templates_path = ["_templates"]
exclude_patterns = ["_build", "_templates"]
myst_heading_anchors = 3
html_theme_options = {"page_width": "1150px", "body_max_width": "none"}

autodoc_typehints = "none"
autodoc_default_options = {"inherited-members": True}
numpydoc_show_class_members = False


def _skip_foreign_members(app, what, name, member, skip, options):
    """Leave out what scikit-learn and Python give every class."""
    module = getattr(member, "__module__", None) or "builtins"
    is_foreign = callable(member) and not module.startswith("skcircular")
    return skip or is_foreign or bool(re.fullmatch(r"set_\w+_request", name))


def setup(app):
    """Register the filter."""
    app.connect("autodoc-skip-member", _skip_foreign_members)
