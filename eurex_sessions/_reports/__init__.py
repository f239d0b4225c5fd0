"""What the command line and the service both answer, as functions: arguments in, a table and remarks out."""
