"""From files of rules to what the engine runs on: read, look up, assemble, validate."""
