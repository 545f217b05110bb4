"""Kernel programs as Python code: quick to start, and the reference for all engines."""
