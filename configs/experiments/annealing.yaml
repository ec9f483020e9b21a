# No run proves an optimum, so gaps are from the best answer found. For a first look, add --seeds 1.
version: 1
title: Annealing from 30 to 300 agents
seeds: 3
cutoff: 10m
problems:
  - {family: random, agents: [30, 70, 120, 200, 300], values: [10], density: [0.1]}
systems:
  - {name: Annealing, algorithm: anneal, threshold: 3, sweeps: [25, 100, 400, 1600]}
