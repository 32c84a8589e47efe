"""Seeded choices."""

import cmath
import math
import random


class Chance(random.Random):
    def odds(self, probability: float) -> bool:
        return self.random() < probability

    def scale(self, low: float, high: float) -> float:
        """A size that is as likely to be doubled as halved."""
        return math.exp(self.uniform(math.log(low), math.log(high)))

    def point(self, reach: float) -> complex:
        return complex(self.uniform(-reach, reach), self.uniform(-reach, reach))

    def heading(self) -> complex:
        return cmath.rect(1, self.uniform(0, math.tau))

    def quarter(self) -> complex:
        return self.choice((1, 1j, -1, -1j))

    def sign(self) -> int:
        return self.choice((-1, 1))
