# The public card of a pcsyncbb party. Send it to the others, for "pcsyncbb assemble".
version: 1
name: "mill"
key: ed25519:aa63803552b36a1c1446bc8b8842816721d4e7572e45a48b58480abddfc36bcc
address: "192.0.2.1:7946"
objective: min
variables:
  - {name: "milling", values: ["1", "Tue"]}
