"""The drawing of the line, and its playback controls."""
