"""Dates, numbers and units as people write them. Typing in the window and importing a table both read them here."""
