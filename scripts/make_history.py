"""Prints inputs/history/hourly.csv: a synthetic leap year of demand, reserve, wind and water."""

import math
import random
from datetime import datetime, timedelta


def main() -> None:
    draws = random.Random(1)
    weather = breeze = 0.0
    print("time,demand,reserves,wind,lake.energy")
    for hour in range(366 * 24):
        time = datetime(2024, 1, 1) + timedelta(hours=hour)
        season = 2 * math.pi * hour / (366 * 24)
        weather = 0.98 * weather + 0.02 * (draws.random() - 0.5)
        breeze = 0.95 * breeze + 0.8 * (draws.random() - 0.5)
        daily = 1 - 0.2 * math.cos(2 * math.pi * (time.hour - 3) / 24)
        weekly = 0.88 if time.weekday() >= 5 else 1
        demand = 980 * daily * weekly * (1 + 0.12 * math.cos(2 * season) + weather)
        wind = 240 / (1 + math.exp(0.7 - 1.8 * breeze))
        water = 50 + 25 * math.sin(season - 0.5)
        print(f"{time:%Y-%m-%d %H:%M},{demand:.0f},{0.06 * demand:.0f},{wind:.0f},{water:.0f}")


if __name__ == "__main__":
    main()
