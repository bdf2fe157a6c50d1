"""The populations: every day of RTS-GMLC in each form, and seeds of each mix of features."""

from __future__ import annotations

import random
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import combinations

from bench.cases import Recipe

# The options that read each form of RTS-GMLC.
FORMS = {
    "rts-bus": [],
    "rts-bus-products": ["--with-products"],
    "rts-network": ["--with-network"],
    "rts-network-products": ["--with-network", "--with-products"],
}
CHAINED = "-chained"
YEAR = [date(2020, 1, 1) + timedelta(days) for days in range(366)]

PLAIN: Recipe = {"units": 20, "hours": 24}
FEATURES: dict[str, Recipe] = {
    "storage": {"wind": 4, "storage": 2, "ties": 1},
    "markets": {"products": 4, "constraints": 4},
    "grid": {"buses": 30},
    "heads": {"reservoirs": 8, "heads": True, "pumps": 1, "cuts": 5},
    "scenarios": {"scenarios": 3},
}
# Crossed with only some of the others, since each would double the number of mixes.
FURTHER_FEATURES: dict[str, Recipe] = {
    "river": {"reservoirs": 8},
    "basin": {"wind": 4, "reservoirs": 70, "heads": True, "pumps": 6, "cuts": 10},
    "quarters": {"step-minutes": 15},
}
FURTHER_MIXES = [
    ("river",),
    ("river", "grid", "scenarios"),
    ("basin",),
    ("basin", "grid"),
    ("basin", "scenarios"),
    ("basin", "grid", "scenarios"),
    ("quarters",),
    ("quarters", "storage", "markets", "grid", "heads"),
]


def recipe_of(mix: tuple[str, ...]) -> Recipe:
    features = FEATURES | FURTHER_FEATURES
    return PLAIN | {flag: size for name in mix for flag, size in features[name].items()}


CROSSED = [mix for size in range(len(FEATURES) + 1) for mix in combinations(FEATURES, size)]
MIXES = {"+".join(mix) or "plain": recipe_of(mix) for mix in CROSSED + FURTHER_MIXES}
FAMILIES = [*FORMS, *(form + CHAINED for form in FORMS), *MIXES]


@dataclass(frozen=True)
class Seed:
    """One synthetic case."""

    family: str
    seed: int

    @property
    def names(self) -> list[str]:
        return [f"{self.family}-{self.seed}"]

    @property
    def recipe(self) -> Recipe:
        return MIXES[self.family] | {"seed": self.seed}


@dataclass(frozen=True)
class Days:
    """A window of 48 hours for each day: one alone, or consecutive ones as a chain."""

    family: str
    days: list[date]

    @property
    def names(self) -> list[str]:
        return [f"{self.family}-{day}" for day in self.days]

    @property
    def form(self) -> str:
        return self.family.removesuffix(CHAINED)

    @property
    def is_chain(self) -> bool:
        return self.family.endswith(CHAINED)

    @property
    def plan(self) -> str:
        first, last = self.days[0], self.days[-1]
        if self.is_chain:
            chain = "hours = 24\nchain = true\nlook_ahead_hours = 24"
            return f"[windows]\n{chain}\nfirst = {first}\nlast = {last}\n"
        return f"[windows]\nhours = {24 if first == YEAR[-1] else 48}\nstarts = [{first}]\n"


def members(family: str, seeds: int, sample: int | None, seed: int) -> list[Seed | Days]:
    """All of a family, or a sample that does not depend on which other families run."""
    draws = random.Random(f"{family} {seed}")
    size = seeds if family in MIXES else len(YEAR)
    count = min(sample or size, size)
    if family.endswith(CHAINED):
        first = draws.randrange(size - count + 1)
        return [Days(family, YEAR[first : first + count])]
    chosen = sorted(draws.sample(range(size), count))
    return [Seed(family, k + 1) if family in MIXES else Days(family, [YEAR[k]]) for k in chosen]
