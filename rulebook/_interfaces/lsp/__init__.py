"""The language server: what an editor can tell the author of a rule file."""
