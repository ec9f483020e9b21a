# The public part of a pcsyncbb deployment. All parties must have the same.
version: 1

parties:
  - name: "ann"
    key: ed25519:1f10de863f91c96ecfcf4de45b5617232264515a09a254095249d41e744f21d7
    address: "127.0.0.1:26176"
  - name: "bob"
    key: ed25519:f30f7b25b85189feaa14e3f54a145733e08188f15fe109d03fb843c655d30c6c
    address: "127.0.0.1:20316"
  - name: "cy"
    key: ed25519:1c0f7660026fcd2700f083dbb8278db741d01970747ad72e3925f2a0608a8135
    address: "127.0.0.1:27155"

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
