"""Slow work: what it is, where it runs, and where its outcome is kept."""
