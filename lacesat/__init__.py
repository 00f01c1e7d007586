"""Find every bobbin lace ground of a given period.

The names in `__init__.pyi` are the public API; the modules below are not. Each name is imported on
first use, so that `lacesat --help` loads no solver. docs/reference/api.md has the conventions that
they share: periods, constraints, options, sources and errors.
"""


def __getattr__(name: str) -> object:
    import lazy_loader  # not sooner: a command is not ready for Ctrl-C until this file has run

    load, _, names = lazy_loader.attach_stub(__name__, __file__)
    public = [name for name in names if not name.startswith("_")]
    globals().update(__getattr__=load, __all__=public)
    return public if name == "__all__" else load(name)


def __dir__() -> list[str]:
    return list(globals().get("__all__") or __getattr__("__all__"))
