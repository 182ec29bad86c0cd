"""Results as a paper needs them: figures for print, LaTeX tables, a methods paragraph, BibTeX."""
