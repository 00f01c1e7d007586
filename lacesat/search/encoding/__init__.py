"""One boolean per arc, and one file per constraint family."""
