# Where each algorithm stops. The paper's search is extrapolated, as far as its comparisons can be counted.
version: 1
title: One variable per agent, coalitions of up to 2
seeds: 5
cutoff: 10s
patience: 2s
problems:
  - {family: scalefree, agents: [5, 10, 15, 20, 50, 100, 200], values: [5]}
systems:
  - {name: Paper's PC-SyncBB, preset: paper, threshold: 2, cutoff: 3s, max_agents: 15}
  - {name: pc-syncbb, threshold: 2, max_agents: 20}
  - {name: elimination, algorithm: elimination, threshold: 2}
  - {name: anneal, algorithm: anneal, threshold: 2}
