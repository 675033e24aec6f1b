"""Builds batches: it mixes and splits orders, deals out the line fill, and sizes proposed orders for the tanks."""
