"""A small, total, statically typed formula language, evaluated a column at a time. Private to `rulebook`."""
