"""Reading and writing grounds in the lacemakers' formats and our own."""
