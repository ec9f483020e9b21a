# The public part of a pcsyncbb deployment. All parties must have the same.
version: 1

parties:
  - name: "ann"
    key: ed25519:ce248a010316a5aa81d69053ce541eac7565d0639d47fc64cb4582e206601fc7
    address: "127.0.0.1:20128"
  - name: "bob"
    key: ed25519:5a502004d81870f2bd3a3e2475c54cfd0d7ee4e20523e055b8aba1fb49381aa7
    address: "127.0.0.1:30281"
  - name: "cy"
    key: ed25519:c36d3ee00199ea97a6f0f44971f185dbc4d1811042f96487965bf7af1ee68423
    address: "127.0.0.1:28860"

variables:
  - {name: "x", owner: "ann", size: 4}
  - {name: "y", owner: "bob", size: 4}
  - {name: "z", owner: "cy", size: 4}

objective: min
decimals: 0
level_span: 10
forbids: false

protocol:
  threshold: 1
  width: 1024
  bounds: local
  comparator: garbled
  circuit: masked
  shares: ot
  beam: 0
  hide_topology: false
  reveal_total: true
