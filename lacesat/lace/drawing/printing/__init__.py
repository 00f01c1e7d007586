"""The printed pattern: its pages, and their text."""
