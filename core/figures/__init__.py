"""Plotly figures, in one theme that reads on light and dark backgrounds."""
