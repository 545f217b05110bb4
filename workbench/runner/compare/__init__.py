"""Timing goals by several methods and at several sizes, and the forms that the times take."""
