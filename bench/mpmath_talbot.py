"""Prints the seconds that mpmath needs for W of the theta process at 50 digits, and the values."""
import time

import mpmath as mp

mp.mp.dps = 50


def jump_term(z):
    root = mp.sqrt(1 + 2 * z)
    return -root / mp.tanh(mp.pi * root)


offset = jump_term(0) + mp.mpf(1) / 2
start = time.perf_counter()
values = [
    mp.invertlaplace(lambda z: 1 / (z**2 / 32 + 2 * z + jump_term(z) - offset), k / 20, method="talbot")
    for k in range(1, 101)
]
print(time.perf_counter() - start, *values, sep="\n")
