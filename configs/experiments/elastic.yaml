# A stream of jobs while nodes join, leave and die. The jobs take the seeds' problems in turn.
# Each node holds one job, which mostly waits for messages, so that six nodes gain even on two cores.
version: 1
title: An elastic cluster
seeds: 4
cutoff: 1m
problems:
  - {family: random, agents: [5], values: [3], density: [0.3]}
systems:
  - {name: Elimination, algorithm: elimination}
nodes: [1]
latency: [5ms]
elastic:
  duration: 60s
  jobs: 12
  node_cpus: 1
  node_capacity: 5
  schedule:
    - {at: 10s, add: 2}
    - {at: 20s, add: 3}
    - {at: 30s, remove: 2}
    - {at: 40s, kill: 2}
    - {at: 50s, add: 3}
