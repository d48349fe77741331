"""The documentation site, made from the rules alone."""
