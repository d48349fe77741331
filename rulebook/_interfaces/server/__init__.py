"""The site, with a page and routes that ask the questions. Only this folder imports FastAPI."""
