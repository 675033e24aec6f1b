"""The ways of finding a plan. Each returns a plan that the one evaluator has scored."""
