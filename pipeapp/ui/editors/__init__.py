"""The tabs in which the user edits the project."""
