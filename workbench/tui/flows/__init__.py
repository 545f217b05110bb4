"""What commands do that involve several panes, or a dialog."""
