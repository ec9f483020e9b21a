# The paper has 50 problems at each point. For a first look, add --seeds 1 --cutoff 5s.
version: 1
title: "Figure 1: random problems, by density"
seeds: 50
cutoff: 30m
problems:
  - family: random
    agents: [7]
    values: [6]
    density: [0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]
systems:
  - {name: SyncBB, algorithm: syncbb, bounds: none}
  - {name: P-SyncBB, algorithm: p-syncbb, bounds: none}
  - {name: Paper's PC-SyncBB, preset: paper}
  - {name: Our default}
