"""The engine `rows`, which lists grounds a whole row at a time. docs/listing.md has the method."""
