"""Worked cases in YAML."""
