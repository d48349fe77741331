"""From a grid to a table with headings."""
