"""The one place where users' values become int64 arrays, and answers become users' values."""
