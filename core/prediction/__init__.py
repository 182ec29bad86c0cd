"""Fit a method to all of a dataset, keep it, and apply it to new recordings."""
