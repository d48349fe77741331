"""The doors to the questions. None knows any one of them."""
