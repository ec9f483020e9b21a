# The public part of a pcsyncbb deployment. All parties must have the same.
version: 1

parties:
  - name: "a0"
    key: ed25519:3f9a523f7d3c4b449155cda39d6a8cf7a54983f9574b789c590eba6c5b63438f
    address: "127.0.0.1:23906"
  - name: "a1"
    key: ed25519:0630fd2c416526c7f7f3a793a13bdc0d38c7de8114c82882013286c9c80bcf10
    address: "127.0.0.1:31088"
  - name: "a2"
    key: ed25519:8fff73dfed34ab68fb8238b43a8492b8095e891cd7c1a8f95df88bf874d7d901
    address: "127.0.0.1:24546"

variables:
  - {name: "v0", owner: "a0", size: 12}
  - {name: "v1", owner: "a1", size: 12}
  - {name: "v2", owner: "a2", size: 12}

objective: min
decimals: 0
level_span: 1000
forbids: false

protocol:
  threshold: 1
  width: 1024
  bounds: none
  comparator: garbled
  circuit: masked
  shares: ot
  beam: 0
  hide_topology: false
  reveal_total: true
