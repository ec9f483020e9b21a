# The public part of a pcsyncbb deployment. All parties must have the same.
version: 1

parties:
  - name: "a"
    key: ed25519:6e277a688511b68d7f6348dfb4dc38a005ae4db8bdde6e543d0628747e3d1ea9
    address: "127.0.0.1:23284"
  - name: "b"
    key: ed25519:0e82320a2caedc62ac7223169ca734702ab8c04783260dce0d887f1719875200
    address: "127.0.0.1:23251"
  - name: "c"
    key: ed25519:a4b4ec54b185c80046aac5297b4e7e4fa5204aecbcd4819a67bd0ec90b417061
    address: "127.0.0.1:24548"

variables:
  - {name: "p", owner: "a", size: 3}
  - {name: "q", owner: "b", size: 2}

objective: min
decimals: 1
level_span: 10
forbids: true
cap: 12.5

protocol:
  algorithm: anneal
  threshold: 1
  max_memory: 512MiB
  sweeps: 50
  max_degree: 4
  hide_topology: true
  reveal_total: false
