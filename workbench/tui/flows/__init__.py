"""The commands that involve several panes or a dialog, grouped into flows."""
