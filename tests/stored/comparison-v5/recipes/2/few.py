def forbid(formula):
    for point in formula.points:
        formula.add([-formula.arc(*point, 0, 2)])


forbid.symmetric = True
