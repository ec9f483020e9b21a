# The paper has 50 problems at each point. For a first look, add --seeds 1 --cutoff 5s.
version: 1
title: "Figure 2: random problems, by agents"
seeds: 50
cutoff: 30m
problems:
  - family: random
    agents: [5, 6, 7, 8, 9]
    values: [6]
    density: [0.3]
systems:
  - {name: SyncBB, algorithm: syncbb, bounds: none}
  - {name: P-SyncBB, algorithm: p-syncbb, bounds: none}
  - {name: Paper's PC-SyncBB, preset: paper}
  - {name: Our default}
