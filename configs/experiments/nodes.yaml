# One search, spread over more and more processes on this machine. 0 is no node: all in one process.
version: 1
title: Scaling with nodes
seeds: 5
cutoff: 10m
problems:
  - {family: random, agents: [7], values: [6], density: [0.3]}
nodes: [0, 1, 2, 4, 7]
systems:
  - {name: Our default}
  - {name: Shared comparator, comparator: shared}
