version: 1
seeds: 2
cutoff: 2m
problems: [{files: [mod.xml]}]
systems: [{name: private}]
