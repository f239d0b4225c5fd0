"""Read-only HTTP: the commands themselves, run for a request."""
