"""A canvas of lines, shapes and text, and its output as SVG, PNG and pages of a PDF."""
