"""Decides a goal by running it, as generated Python or as machine code.

`prepare` makes every check explicit and simplifies, `lower` turns that into the choice-free
statements of `kernel`, and `python` and `native` compile those.
"""
