"""The engines, each of which turns a problem and a unit of work into grounds or their number.

table.py says what each engine can do, and base.py has the interface that they all meet.
"""
