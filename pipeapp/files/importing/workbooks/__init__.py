"""Reads .xlsx, .xls and .ods workbooks. docs/importing.md says why each has a reader of its own."""
