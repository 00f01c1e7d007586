"""The public functions, by topic. Only here does a user's source become a ground."""
