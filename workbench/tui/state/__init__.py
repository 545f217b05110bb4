"""What the workbench knows (`Bench`) and how that changes (`Controller`), without a screen."""
