"""From text to typed cells."""
