# A stream of jobs while nodes join, leave and die. The jobs take the seeds' problems in turn.
version: 1
title: An elastic cluster
seeds: 10
cutoff: 1m
problems:
  - {family: random, agents: [5], values: [6], density: [0.3]}
nodes: [1]
elastic:
  duration: 40s
  jobs: 4
  schedule:
    - {at: 8s, add: 2}
    - {at: 16s, remove: 1}
    - {at: 24s, kill: 1}
    - {at: 32s, add: 1}
