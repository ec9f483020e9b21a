version: 1
seeds: 2
cutoff: 2m
problems: [{files: [problem.yaml]}, {family: random, agents: [3], values: [3], density: [1]}]
systems: [{name: plain, algorithm: syncbb}, {name: private}]
