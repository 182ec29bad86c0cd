"""Signal transforms. Importing this package registers the preprocessing parts."""

from .filters import preprocess

__all__ = ["preprocess"]
