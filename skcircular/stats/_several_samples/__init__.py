"""Tests that compare two or more samples of angles."""
