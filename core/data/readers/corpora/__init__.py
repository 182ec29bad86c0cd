"""One file a corpus, which knows its names and its annotations exactly."""
