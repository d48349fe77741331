"""YAML with its positions, held to the schema."""
