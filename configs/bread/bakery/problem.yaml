# The bakery's part of ../whole.yaml. No one else sees this file.
# A constraint that names another party's variable is in that party's file too, unless it is private.
name: bakery
objective: min

domains:
  day: {values: [1, 2, 3, 4, 5]}   # Monday to Friday

variables:
  haul_wheat: {domain: day}   # the haulier's
  haul_rye: {domain: day}   # the haulier's
  bake_wheat: {domain: day}
  bake_rye: {domain: day}

agents: [bakery]
distribution_hints:
  must_host:
    bakery: [bake_wheat, bake_rye]

# Costs are in euros. Under "values", each cost is followed by the days that have it.
constraints:
  # Baking starts before dawn, so the flour must have come by the day before.
  delivered_wheat:
    type: intention
    function: 0 if haul_wheat < bake_wheat else float('inf')
  delivered_rye:
    type: intention
    function: 0 if haul_rye < bake_rye else float('inf')

  # The bakery has one working oven, which takes one batch a day.
  oven:
    type: intention
    function: float('inf') if bake_wheat == bake_rye else 0

  # Rye bread sells best at Friday's market. The loss on other days shows the bakery's margin.
  market:
    type: extensional
    variables: bake_rye
    values: {0: 5, 90: 4, 160: 1 | 2 | 3}

  # Its storeroom is damp, so some wheat flour spoils each night.
  storeroom:
    private: true
    type: intention
    function: 15 * max(0, bake_wheat - haul_wheat)
