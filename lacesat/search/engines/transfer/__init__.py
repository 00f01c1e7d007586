"""Counting and sampling grounds without listing them, by the transfer-matrix method.

The torus is sliced into horizontal layers. A set of arcs is then a closed walk through the states
of the cuts between the layers, and products of sparse matrices count such walks. Inclusion and
exclusion keeps the connected ones, and Burnside's lemma counts equivalent grounds once.
docs/explanation/counting.md gives an overview. The modules are best read in this order:

    points             the ways to fill one point of a layer
    layers             the transfer matrices, built from those
    factors            the larger matrix as a product of two sparser ones
    gaps               connectivity, by inclusion and exclusion
    terms              the terms of Burnside's sum
    transfer_operator  the matrices of one term, and where its walks start and end
    kernel, vectors    the matrix-vector products, in exact arithmetic
    meeting            a walk counted as two halves that meet in the middle
    walks              the value of one unit of work, from those products
    estimates, plan    what a count costs, and how it splits into units of work
    sampling           drawing a ground at random from the counts
    engine             the interface through which a run uses all this

Nothing here uses the formula, another engine or the verifier, so agreement with them is evidence.
"""
