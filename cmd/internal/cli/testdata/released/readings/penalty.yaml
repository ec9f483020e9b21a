name: penalty
objective: min
domains:
  d: {values: [1, 2, 3]}
variables:
  x: {domain: d}
  y: {domain: d}
  z: {domain: d}
constraints:
  xy: {type: intention, function: "1e18 if x == y else 0.03 * x"}
  yz: {type: intention, function: "1e18 if y == z else 0.11 * z"}
agents: [ann, bob, cy]
