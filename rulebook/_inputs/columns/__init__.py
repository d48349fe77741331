"""From a table with headings to its declared columns."""
