"""The tabs of the pages, each a function of the open study."""
