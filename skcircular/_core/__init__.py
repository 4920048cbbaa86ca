"""Private foundations: periods, validation, resultants, resampling and results."""
