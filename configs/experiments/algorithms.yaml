# For a first look, add --seeds 1 --cutoff 5s.
version: 1
title: All algorithms on the paper's families
seeds: 10
cutoff: 5m
problems:
  - {family: random, agents: [5, 7, 9, 11], values: [6], density: [0.3]}
  - {family: coloring, agents: [7, 11, 15, 19], values: [3], density: [0.4]}
  - {family: scalefree, agents: [7, 9, 11, 13], values: [5]}
systems:
  - {name: SyncBB, algorithm: syncbb, bounds: none}
  - {name: P-SyncBB, algorithm: p-syncbb, bounds: none}
  - {name: PC-SyncBB, algorithm: pc-syncbb}
  - {name: Elimination, algorithm: elimination}
  - {name: Annealing, algorithm: anneal, sweeps: [25, 100, 400]}
  - {name: Auto, algorithm: auto}
