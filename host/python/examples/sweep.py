"""Sweeps the weights from `mean` to `worst`, and plots what robustness costs.

python sweep.py sweep.png
"""

import random
import sys
from statistics import mean

import matplotlib.pyplot as plt
import networkx as nx

import owatree

rng = random.Random(1)
graph = nx.gnm_random_graph(20, 60, seed=1)
for *_, costs in graph.edges(data=True):
    # Storms matter most to the links that are short in calm weather.
    calm = rng.randint(1, 100)
    costs.update(calm=calm, rain=calm + rng.randint(0, 30), storm=rng.randint(1, 300 - 2 * calm))
network = owatree.read(graph)

# The mean gives each rank a third, and the worst case gives all to the first.
percents = range(0, 101, 5)
plans = [owatree.solve(network, weights=[100 + 2 * p, 100 - p, 100 - p]) for p in percents]
means, worsts = [mean(plan.totals) for plan in plans], [max(plan.totals) for plan in plans]
print(f"The worst total falls from {worsts[0]} to {worsts[-1]},")
print(f"and the mean rises from {means[0]:.0f} to {means[-1]:.0f}.")

plt.step(percents, worsts, where="mid", label="worst total")
plt.step(percents, means, where="mid", label="mean total")
plt.xlabel("Weights, from mean (0) to worst (100)")
plt.ylabel("Total of the best tree")
plt.legend()
plt.savefig(sys.argv[1] if len(sys.argv) > 1 else "sweep.png")
