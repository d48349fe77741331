"""Amendments, replayed onto the baseline to give the edition of any date."""
