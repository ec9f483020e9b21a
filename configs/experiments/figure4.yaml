# The paper has 50 problems at each point. For a first look, add --seeds 1 --cutoff 5s.
version: 1
title: "Figure 4: scale-free networks, by agents"
seeds: 50
cutoff: 30m
problems:
  - family: scalefree
    agents: [7, 8, 9, 10, 11, 12, 13]
    values: [5]
systems:
  - {name: SyncBB, algorithm: syncbb, bounds: none}
  - {name: P-SyncBB, algorithm: p-syncbb, bounds: none}
  - {name: Paper's PC-SyncBB, preset: paper}
  - {name: Our default}
