"""Where and how work runs: folders, caches, progress and parallel work."""
