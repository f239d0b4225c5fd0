"""Reading rules files, and assembling and validating the rules of each product for the engine."""
