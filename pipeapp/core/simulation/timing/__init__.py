"""Chooses holds and rates for a flow, so that deliveries meet their windows and tanks stay within their limits."""
