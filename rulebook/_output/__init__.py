"""One description of a report, written out in each format."""
