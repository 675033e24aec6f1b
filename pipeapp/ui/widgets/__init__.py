"""Tables, inputs and the theme, shared by all parts of the window."""
