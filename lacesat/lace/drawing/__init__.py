"""Pictures of lace: pair and thread diagrams, prickings, printed patterns and the gallery."""
