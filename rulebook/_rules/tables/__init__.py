"""What the rules say that each input table looks like."""
