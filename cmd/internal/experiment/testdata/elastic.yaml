version: 1
cutoff: 1m
problems: [{family: random, agents: [3], values: [3], density: [1]}]
nodes: [1]
latency: [10ms]
elastic: {duration: 2s, jobs: 1, schedule: [{at: 500ms, add: 1}]}
