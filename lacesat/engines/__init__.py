"""The engines, each of which turns a problem and a cube into canonical grounds."""

ENGINES = {
    "sat": "sat.engine.SatEngine",
    "propagate": "propagate.engine.PropagateEngine",
    "cpsat": "cpsat.CpSatEngine",
    "backtrack": "backtrack.BacktrackEngine",
}
"""Each name with its class, which is imported on first use. An audit prefers the earlier ones."""

DEFAULT_ENGINE = "sat"
TRANSFER = "transfer"
"""Not one of them: the name under which `count` takes the transfer matrix, which lists nothing."""
