"""Counting and sampling grounds without listing them, by the transfer-matrix method.

The torus is sliced into horizontal layers. A set of arcs is then a closed walk in a graph, whose
nodes say how the pairs cross a cut. Inclusion and exclusion keeps the connected ones, and
Burnside's lemma counts equivalent grounds once. docs/explanation/counting.md gives an overview. The
modules are best read in this order:

    arcs, profiles     how one arc, and all the pairs, can cross a row: the graph's nodes
    layers, graph      its edges, and the parts of it that a count needs
    terms              the terms of Burnside's sum
    cases              the walks that each term counts, and connectivity
    walks              the value of one unit of work, by peeling the graph
    kernel             the compiled loops, on the exact arithmetic of counts and cells
    estimates, plan    what a count costs, and how it splits into units of work
    sampling           drawing a ground at random from the counts
    engine             the interface through which a run uses all this
    version_2          the units of work of older run folders

Nothing here uses the formula, another engine or the verifier, so agreement with them is evidence.
"""
