"""The datasets that have a name. One value declares each, and the catalog lists them."""
