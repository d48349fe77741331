"""Warnings about rule files that load, but probably do not do what was meant."""
