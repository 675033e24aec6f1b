"""Reports as typed tables, and their writing as CSV and workbooks."""
