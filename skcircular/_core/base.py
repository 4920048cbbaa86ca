"""What estimators across the package share."""

from typing import Any


class AllowsMissingMixin:
    """Declare to scikit-learn that NaN is accepted."""

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()  # type: ignore[misc]
        tags.input_tags.allow_nan = True
        return tags
