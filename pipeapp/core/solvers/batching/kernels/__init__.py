"""The batch search's hot loop, compiled by numba: a copy of the rules that property tests hold to the evaluator.

Only `records` can be imported without numba. The kernels use numba's documented interface alone.
"""
