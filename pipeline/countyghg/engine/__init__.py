"""The stages, the rule for when one is out of date, and the evaluator that computes them."""
