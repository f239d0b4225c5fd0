"""One product, and each kind of question that can be put to it."""
