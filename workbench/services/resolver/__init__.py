"""Finds what each name in a declaration stands for, and the type of each expression.

It has the checker's rules of scope, and a test holds the two to the same answers. Unlike the
checker it goes on after any error, and computes nothing: a type has its shape and the spelling
that the user gave it, but no bounds.
"""
