"""Central moments, reflective symmetry, and inference for the skew families."""
