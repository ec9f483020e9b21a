name: whole
objective: min
domains:
  d: {values: [1, 2, 3]}
variables:
  x: {domain: d}
  y: {domain: d}
  z: {domain: d}
constraints:
  xy: {type: intention, function: "1e17 if x == y else 3 * x"}
  yz: {type: intention, function: "1e17 if y == z else 11 * z"}
agents: [ann, bob, cy]
