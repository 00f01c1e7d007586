"""Find every bobbin lace ground of a given period.

The names in `__init__.pyi` are the public API; the modules below are not. Each name is imported on
first use, so that `lacesat --help` loads no solver.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
__all__.remove("__version__")
