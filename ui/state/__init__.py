"""All that the dashboard remembers. Each piece has one home here, and nothing here draws."""
