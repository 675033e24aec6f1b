"""Drawing for print. It uses Qt's painting, but no widgets and no display."""
