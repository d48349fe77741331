"""An edition applied to the days of a subject."""
