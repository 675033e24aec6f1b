"""The dissertation's analyses, its network model and its experiments (Jittamai, 2004)."""
