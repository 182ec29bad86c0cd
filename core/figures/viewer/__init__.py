"""The EEG viewer: what it reads, where it moves, and its three figures."""
