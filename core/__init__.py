"""SeizureLab's computing core."""

__version__ = "0.1.0"
