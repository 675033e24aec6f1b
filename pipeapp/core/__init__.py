"""The model and all computing: no Qt, no files, no printing."""
