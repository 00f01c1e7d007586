"""Each engine turns a problem and a cube into canonical grounds."""
