"""Typed trees to plainer typed trees: no contracts, annotations or implicit checks."""
