"""Making lace of grounds: strips, composed pieces, and their diagrams and printed patterns."""
