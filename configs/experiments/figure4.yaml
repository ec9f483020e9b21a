# The paper has more points between these, and --seeds 50 --cutoff 30m, which takes days.
version: 1
title: "Figure 4: scale-free networks"
seeds: 5
cutoff: 15s
problems:
  - {family: scalefree, agents: [7, 10, 13], values: [5]}
systems:
  - {name: SyncBB (not private), algorithm: syncbb, bounds: none}
  - {name: P-SyncBB, algorithm: p-syncbb, bounds: none, cutoff: 2s}
  - {name: Paper's PC-SyncBB, preset: paper, cutoff: 3s}
  - {name: pc-syncbb}
  - {name: elimination, algorithm: elimination}
  - {name: anneal, algorithm: anneal, sweeps: 100}
