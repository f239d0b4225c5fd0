"""Text from files, and text for people."""
