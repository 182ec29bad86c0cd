"""What a paper's results section holds: a benchmark, a transfer matrix and ablations."""
