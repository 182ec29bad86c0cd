"""One folder a page, and one file a tab. No view imports another."""
