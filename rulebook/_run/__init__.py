"""One edition applied to one input."""
