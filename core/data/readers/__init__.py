"""Users' own files. An ordinary file reads like a clean one; an ambiguous one is asked about."""

from .options import ReadOptions
from .reading import Reading, files_read, files_watched, read_path, read_uploads

__all__ = ["ReadOptions", "Reading", "files_read", "files_watched", "read_path", "read_uploads"]
