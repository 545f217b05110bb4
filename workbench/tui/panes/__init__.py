"""The bordered parts of the main screen."""
