"""What a project is: its records, its network, units, dates and the rules that make it valid."""
