"""A scheduler's round: suggested orders, comparing plans and rolling forward."""
