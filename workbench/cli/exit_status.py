"""The exit statuses other than 0. docs/command-line.md says when each is given."""

INVALID = 1
REJECTED = 2
UNDECIDED = 3
DISAGREEMENT = 4
INTERNAL_ERROR = 70  # as in sysexits.h; Python's own status, 1, would mean "invalid"
