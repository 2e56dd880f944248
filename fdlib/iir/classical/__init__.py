"""The classical analog approximations and their digital forms (sections 7.2 and 7.3)."""
