"""The reports that the command line and the service share. Each is a function that returns rows and remarks."""
