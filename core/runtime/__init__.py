"""Where and how work runs: folders, caches, progress, workers and jobs."""
