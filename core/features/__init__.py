"""From recordings to a table of features. Importing this package registers its parts."""

from . import channels, families, montage, segments

__all__ = ["channels", "families", "montage", "segments"]
