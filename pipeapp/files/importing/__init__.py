"""Imports tables. `source` opens one, and `preview` works out what importing it would do to a project."""
