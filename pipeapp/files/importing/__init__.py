"""Orders from a table: `source` opens it, and `preview` works out what importing it would do."""
