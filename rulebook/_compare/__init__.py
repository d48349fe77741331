"""What changed between two editions, and what it costs."""
