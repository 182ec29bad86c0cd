"""Timings beside rivals, and simulations too slow for the tests."""
