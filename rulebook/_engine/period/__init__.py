"""Many subjects over many days, with earlier results feeding later days."""
