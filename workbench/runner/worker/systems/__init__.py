"""The tasks about the runs of a system. A worker imports them when it meets its first system."""
