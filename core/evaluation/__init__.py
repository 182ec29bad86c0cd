"""Testing methods: protocols, scores, sweeps, paired tests and the audit."""
