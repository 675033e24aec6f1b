"""The straight-line flow, for the readers that do not use Timeline yet."""
