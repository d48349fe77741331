"""Rule files, applied in order to give the edition of any date."""
