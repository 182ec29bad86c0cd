"""Tests against surrogates (Andrzejak, Schindler and Rummel 2012), and their statistics."""
