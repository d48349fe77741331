"""Reading back what an evaluation recorded. Nothing here calculates."""
