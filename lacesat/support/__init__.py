"""Workers, files, text, TOML and the kernel cache. Nothing here knows of lace."""
