"""The user's text on disk: saving it, following changes, and keeping what is unsaved."""
