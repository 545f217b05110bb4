"""What the workbench knows, apart from how it is shown. Nothing here imports Textual."""
