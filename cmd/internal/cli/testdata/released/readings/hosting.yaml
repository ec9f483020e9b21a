name: hosting
objective: min
domains:
  d: {values: [0, 1, 2]}
variables:
  x: {domain: d}
  y: {domain: d}
  z: {domain: d}
constraints:
  xy: {type: intention, function: "abs(2 * x - y - 5)"}
  yz: {type: intention, function: "abs(y + z - 3) + 1"}
agents: [ann, bob, cy]
hosting_costs:
  default: 10
  ann: {computations: {x: 0, y: 0}}
  cy: {computations: {z: 0}}
