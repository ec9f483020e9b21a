name: polynomial
objective: min
domains:
  d: {values: [-47, -12, 31, 44]}
variables:
  x: {domain: d}
  y: {domain: d}
  z: {domain: d}
constraints:
  xy: {type: intention, function: "3.217 * x * x - 4.871 * x * y + 1.733 * y * y"}
  yz: {type: intention, function: "-2.519 * y * y + 4.113 * y * z - 1.607 * z * z"}
agents: [ann, bob, cy]
