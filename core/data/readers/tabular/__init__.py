"""Text and spreadsheets: cells, column roles, time and layout."""
