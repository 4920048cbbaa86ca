"""Tests on one sample: uniformity, parameters and goodness of fit."""
