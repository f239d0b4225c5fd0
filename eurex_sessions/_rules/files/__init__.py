"""Reading rules files, built-in or a user's, and looking entries up by name."""
