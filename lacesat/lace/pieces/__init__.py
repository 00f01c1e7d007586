"""Composing a piece of lace from several grounds and motifs.

A *design* is what the user asks for: an outline, a background ground, and regions that hold other
grounds or motifs. A *seam* is the part of the background that a solver changes to join them. A
*piece* is the result. The modules, in the order in which data passes through them:

    design_file, design     check the user's keys, and hold them as a `Design`
    design_layout           position each ground, and list the candidate arcs
    joining, tidying        find the seams with a SAT solver, and improve them with CP-SAT
    piece, piece_file       hold the result, and store it as JSON
    cuts, forms             choose where repeats part, and lay them out straight or round corners
    stretch, gimp_work      add gimps, motifs, footsides and ends
    working                 put it all together, and order the stitches
    verify_piece, flaws     check the result, and warn where it is untidy

`compose` and `solving` drive these steps. `motif` and `library` define the motifs, and `placing`
serves an editor in which regions are dragged about.
"""
