"""The engine `rows`, which lists grounds a whole row at a time, by meeting in the middle.

Read search.py first: it explains the method and defines the terms.
docs/explanation/listing.md is an overview.

    engine.py          the engine's interface and its units of work
    search.py          the driver, which owns the arrays and calls the kernels
    layers.py          every possible row, and every possible slab between two rows
    codes.py           a row of labels as one number, and its images
    tables.py          the look-up tables that the kernels read
    ranking.py         the one large table, which ranks every label row
    bounds.py          how a walk can still be closed, for tall periods and for `--vertices`
    state.py           the kernels' parameters and stack, and the comparison of images
    second_halves.py   the kernels that search backwards, and build the table for the join
    first_halves.py    the kernels that search forwards
    hash_join.py       the inner loops, which join first halves to second halves
    intrinsics.py      an unaligned store, written in LLVM IR
"""
