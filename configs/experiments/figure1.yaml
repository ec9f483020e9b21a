# The paper has more points between these, and --seeds 50 --cutoff 30m, which takes days.
version: 1
title: "Figure 1: random problems, by density"
seeds: 5
cutoff: 15s
problems:
  - {family: random, agents: [7], values: [6], density: [0.3, 0.6, 0.9]}
systems:
  - {name: SyncBB (not private), algorithm: syncbb, bounds: none}
  - {name: P-SyncBB, algorithm: p-syncbb, bounds: none, cutoff: 2s}
  - {name: Paper's PC-SyncBB, preset: paper, cutoff: 4s}
  - {name: pc-syncbb}
  - {name: elimination, algorithm: elimination}
  - {name: anneal, algorithm: anneal, sweeps: 100}
