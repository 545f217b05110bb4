"""Screens that lie over the panes. Each is imported when it is first opened."""
