"""The tables that say what the plan does."""
