name: "plots \/ beds"
objective: min
domains:
  spot:
    values: [[0, 0], [2, 1], null]
variables:
  beans: {domain: spot, cost_function: 0.25 if beans is None else 0, noise_level: 0.1}
  peas: {domain: spot}
  leeks: {domain: spot}
  kale: {domain: spot}
constraints:
  pods:
    type: intention
    function: 1e20 if beans == peas else 0.07
  roots:
    type: intention
    function: 1e30 if leeks is None else leeks[0] + 0.5
  leaves:
    type: intention
    function: 1e20 if kale == leeks else 2e20
agents: [north, south, west]
hosting_costs:
  default: 10
  north: {computations: {beans: 0, kale: 0}}
  south: {computations: {peas: 0}}
  west: {computations: {leeks: 0}}
