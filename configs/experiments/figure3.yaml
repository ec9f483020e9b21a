# The paper has more points between these, and --seeds 50 --cutoff 30m, which takes days.
version: 1
title: "Figure 3: graph colouring"
seeds: 5
cutoff: 10s
problems:
  - {family: coloring, agents: [7, 13, 19], values: [3], density: [0.4]}
systems:
  - {name: SyncBB (not private), algorithm: syncbb, bounds: none}
  - {name: P-SyncBB, algorithm: p-syncbb, bounds: none, cutoff: 2s}
  - {name: Paper's PC-SyncBB, preset: paper, cutoff: 6s}
  - {name: pc-syncbb}
  - {name: elimination, algorithm: elimination}
  - {name: anneal, algorithm: anneal, sweeps: 100}
