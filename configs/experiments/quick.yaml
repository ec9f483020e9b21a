# A small study that ends in under a minute. Copy it to begin one of your own.
version: 1
title: A quick look at the four systems
seeds: 2
cutoff: 2s
problems:
  - family: random
    agents: [3, 4, 5]
    values: [4]
    density: [0.7]
systems:
  - {name: SyncBB, algorithm: syncbb, bounds: none}
  - {name: P-SyncBB, algorithm: p-syncbb, bounds: none}
  - {name: Paper's PC-SyncBB, preset: paper}
  - {name: pc-syncbb}
