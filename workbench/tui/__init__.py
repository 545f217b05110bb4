"""The workbench: four panes on the runner. docs/workbench.md describes it for users."""
