"""From the scores of windows to events, and how those compare with annotations."""
