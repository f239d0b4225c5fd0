"""From IDs to products, under the built-in rules or a user's."""
