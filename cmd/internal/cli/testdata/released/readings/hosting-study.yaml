version: 1
seeds: 2
cutoff: 2m
problems: [{files: [hosting.yaml]}]
systems: [{name: private}]
