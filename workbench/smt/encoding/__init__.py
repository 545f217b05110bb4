"""Values and operators as bit vectors."""
