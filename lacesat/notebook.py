"""How a ground shows itself in a notebook.

The model knows nothing of pictures, so the package hands it the function that draws.
"""


def svg_of(ground: object) -> str | None:
    """Replaced by `lacesat/__init__.py`, which runs before any module of the package."""
    return None
