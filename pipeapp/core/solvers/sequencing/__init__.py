"""Puts whole orders in sequence on a straight line: the search and the proofs."""
