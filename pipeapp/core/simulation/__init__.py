"""Runs a plan: the flow, the clock and the holds, which together give a Timeline."""
