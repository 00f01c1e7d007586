"""The versions that results are recorded with."""

import platform

__version__ = "0.1.0"


def versions() -> dict[str, str]:
    """Those of lacesat, Python and the libraries that take part in a search."""
    from importlib.metadata import version

    libraries = {name: version(name) for name in ("python-sat", "ortools", "numba", "numpy")}
    return {"lacesat": __version__, "python": platform.python_version(), **libraries}
