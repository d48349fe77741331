"""`init`: a first input, made from the declarations."""
