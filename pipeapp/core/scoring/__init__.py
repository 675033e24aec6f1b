"""Scores a Timeline, with a module for each rule."""
