"""The charts. Those against time share a plot, a cursor and a key, and each draws its own picture."""
