"""From state to lines of styled text. Styles are named by their role in a theme."""
