"""What runs on a schedule without a scheduler, and what the adapters share."""
