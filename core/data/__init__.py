"""Datasets: their model, tasks and groups, and where they come from."""
