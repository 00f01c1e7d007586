"""How grounds, patterns and graphs show themselves in a Jupyter notebook."""

from importlib import import_module


class DrawnInNotebooks:
    """A value that a notebook shows as a small pair diagram."""

    def _repr_svg_(self) -> str | None:
        """Return the diagram as SVG, or None if this is not lace and should be shown as text.

        This is the model's only call to a higher layer. Jupyter looks for the method on the value,
        but drawing belongs to `lace`. So the API is imported here, by name and only when a notebook
        asks, and importing the model loads no drawing code.
        """
        svg: str | None = import_module("lacesat.api.drawing").notebook_svg(self)
        return svg
