"""The engine `rows`, which lists grounds a whole row at a time, by meeting in the middle.

Read search.py first: it explains the method and defines the terms.
docs/explanation/listing.md is an overview.

    engine.py          the engine's interface and its units of work
    search.py          the driver, which owns the arrays and calls the kernels
    layers.py          every possible row, and every possible slab between two rows
    tables.py          the look-up tables that the kernels read
    ranking.py         the kernels that list the label rows and rank them
    packing.py         the bit fields of the kernels' words, and the comparison of images
    second_halves.py   the kernels that search backwards, and build the table for the join
    first_halves.py    the kernels that search forwards
    hash_join.py       the inner loops, which join first halves to second halves
    intrinsics.py      two memory operations written in LLVM IR
"""
