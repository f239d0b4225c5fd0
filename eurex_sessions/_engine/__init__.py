"""Calendar arithmetic on int64 arrays. Nothing here reads a file of rules, a user's value or the clock."""
