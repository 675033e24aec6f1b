"""What every view listens to: the document, the cursor, playback and work in the background."""
