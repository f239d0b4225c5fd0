"""The read-only HTTP service, which answers the reports with parameters from the URL."""
