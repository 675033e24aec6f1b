"""The solvers' hot loops, compiled by numba: a copy of the rules that property tests hold to the evaluator.

Only `records` can be imported without numba.
"""
