# The load rises and falls, and the cluster sizes itself from the queue. Each node holds one job.
version: 1
title: A cluster that sizes itself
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
  jobs: 1
  load:
    - {at: 10s, jobs: 3}
    - {at: 20s, jobs: 10}
    - {at: 35s, jobs: 2}
    - {at: 48s, jobs: 1}
  node_cpus: 1
  node_capacity: 5
  autoscale: {min: 1, max: 6}
