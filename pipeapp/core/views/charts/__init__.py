"""The geometry of the charts, shared by the screen and by paper."""
