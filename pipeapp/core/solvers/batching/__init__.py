"""Builds batches: it mixes and splits orders, assigns the line fill, and sizes proposed orders for the tanks."""
