"""One module or folder for each question, named as its command."""
