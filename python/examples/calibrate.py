"""Find the Paris constant C with which a panel lasts as long as it did in a test. The search would serve any key."""

import math

from scipy.optimize import brentq

import karb

# Virkler, Hillberry and Goel (1979): the mean of 68 panels of 2024-T3, for a crack from 9 to 49.8 mm.
MEASURED_CYCLES = 257_164

panel = karb.Model(
    {
        "specimen": {"kind": "middle-tension", "width": 152.4, "thickness": 2.54},
        "material": {"young": "72 GPa", "poisson": 0.33},
        "load": {"stress": 48.28, "ratio": 0.2, "given_as": "range"},
        "crack": {"start": 9, "end": 49.8},
        "growth": {"law": "paris", "c": 1e-10, "m": 2.9, "rate_unit": "m/cycle", "k_unit": "MPa*m^0.5"},
    }
)


def miss(log_c: float) -> float:
    """The logarithm of the life over the measured one."""
    life = karb.run(panel.set("growth.c", 10**log_c)).summary["life_cycles"]
    return math.log(life / MEASURED_CYCLES)


c = 10 ** brentq(miss, -12, -8, xtol=1e-5)
results = karb.run(panel.set("growth.c", c))
print(f"C = {c:.4e} m/cycle, for ΔK in MPa√m, gives {results.summary['life_cycles']:.0f} cycles")
