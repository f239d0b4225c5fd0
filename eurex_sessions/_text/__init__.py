"""Reading and writing users' files, and formatting values for display."""
