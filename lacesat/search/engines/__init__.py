"""The engines, each of which turns a problem and a unit of work into canonical grounds."""

ENGINES = {
    "sat": "sat.engine.SatEngine",
    "propagate": "propagate.engine.PropagateEngine",
    "rows": "rows.engine.RowsEngine",
    "cpsat": "cpsat.CpSatEngine",
    "backtrack": "backtrack.BacktrackEngine",
    "transfer": "transfer.engine.TransferEngine",
}
"""Each name with its class, which is imported on first use. An audit prefers the earlier ones."""

DEFAULT_ENGINE = "sat"
TRANSFER = "transfer"
FASTEST = "fastest"
"""No engine: it asks a search to pick one."""
