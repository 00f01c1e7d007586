"""The SAT solvers, one file a back end: python-sat, clasp, an IPASIR library, a program."""
