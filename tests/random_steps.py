"""Seeded step sets, on which the counter and the sampler are held against a list."""

import random


def random_steps(seed):
    """Steps of up to four rows, closed under mirroring for every other seed."""
    chance = random.Random(seed)
    near = [(dx, dy) for dx in range(-2, 3) for dy in range(3) if dx or dy]
    far = [(dx, dy) for dx in range(-4, 5) for dy in range(5) if dx or dy]
    if seed % 2:
        return chance.sample(near, 6) + chance.sample(far, 3)
    some = chance.sample(near, 4) + chance.sample(far, 2)
    return some + [(-dx, dy) for dx, dy in some]
