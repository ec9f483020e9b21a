# The paper has 50 problems at each point. For a first look, add --seeds 1 --cutoff 5s.
version: 1
title: "Figure 3: graph colouring, by agents"
seeds: 50
cutoff: 30m
problems:
  - family: coloring
    agents: [5, 7, 9, 11, 13, 15, 17, 19]
    values: [3]
    density: [0.4]
systems:
  - {name: SyncBB, algorithm: syncbb, bounds: none}
  - {name: P-SyncBB, algorithm: p-syncbb, bounds: none}
  - {name: Paper's PC-SyncBB, preset: paper}
  - {name: Our default}
