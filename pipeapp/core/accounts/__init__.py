"""A run told for people: in descriptions, explanations and logs."""
