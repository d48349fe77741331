"""From the tables that a user has to the typed data that the rules read."""
