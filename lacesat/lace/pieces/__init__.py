"""Composing a piece of lace from several grounds and motifs.

A *design* is what the user asks for: an outline, a background ground, and regions that hold other
grounds or motifs. A *seam* is the part of the background that a solver changes to join them. A
*piece* is the result. Data passes through the package in this order:

    design/              checks the user's keys, and holds them as a `Design`
    joining/             finds the seams with a SAT solver, and improves them with CP-SAT
    piece, piece_file    hold the result, and store it as JSON
    working/             lays out the repeats, adds motifs and edges, and orders the stitches

`compose` drives these steps, and `motifs/` defines the motifs. Where a design does not work,
`nearest_place` finds the places at which its regions do, and `advice` applies or names them.
"""
