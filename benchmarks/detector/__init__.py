"""The ready detector: its training data, its build, and its scores by site."""
