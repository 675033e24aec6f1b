"""A run as people read it: frames, logs, explanations and sentences."""
