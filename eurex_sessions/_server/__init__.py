"""Read-only HTTP: the reports, with parameters from an address."""
