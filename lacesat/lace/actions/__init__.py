"""A pattern as a list of actions: all that a lacemaker does, from the first pin to the last knot.

    kinds          the actions
    planning       makes the list from a `Strip`, and has it checked
    repeats        replaces steps that come again by "work these again"
    order          prints the list
    winding        measures the thread that each pair needs
    checker        works the list on a simulated pillow

The checker imports only `kinds`, so that a mistake in the others cannot hide itself.

The printed order, the pricking and the counts on the cover are all made from the one list.
"""
