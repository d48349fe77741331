"""The site with evaluation behind it. Only this package imports FastAPI."""
