"""Reading YAML with its positions, and writing output safely."""
