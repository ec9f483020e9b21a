# A mill, a haulier and a bakery plan next week's wheat and rye bread. They want the cheapest
# week, but they also haggle over prices, so none will show its costs.
#
# A constraint is known to the owners of its variables or, with "known_to", to that party alone.
# This file has them all, for trying things out. Each folder beside it has what one party knows.
# docs/walkthrough.md runs both.
name: bread
objective: min

domains:
  day: {values: [1, 2, 3, 4, 5]}   # Monday to Friday

variables:
  grind_wheat: {domain: day}
  grind_rye: {domain: day}
  haul_wheat: {domain: day}
  haul_rye: {domain: day}
  bake_wheat: {domain: day}
  bake_rye: {domain: day}

agents: [mill, haulier, bakery]
distribution_hints:
  must_host:
    mill: [grind_wheat, grind_rye]
    haulier: [haul_wheat, haul_rye]
    bakery: [bake_wheat, bake_rye]

# Costs are in euros. Under "values", each cost is followed by the days that have it.
constraints:
  # Flour is hauled on the day that it is ground, or later.
  ground_wheat:
    type: intention
    function: 0 if grind_wheat <= haul_wheat else float('inf')
  ground_rye:
    type: intention
    function: 0 if grind_rye <= haul_rye else float('inf')

  # Baking starts before dawn, so the flour must have come by the day before.
  delivered_wheat:
    type: intention
    function: 0 if haul_wheat < bake_wheat else float('inf')
  delivered_rye:
    type: intention
    function: 0 if haul_rye < bake_rye else float('inf')

  # The mill has no other orders on Monday, which it would not like a customer to know.
  idle_stones:
    type: extensional
    variables: grind_wheat
    values: {0: 1, 40: 2, 120: 3 | 4 | 5}

  # Its rye comes on Wednesday, unless it pays for an express load.
  late_grain:
    type: extensional
    variables: grind_rye
    values: {500: 1, 350: 2, 0: 3 | 4 | 5}

  # Two grains in a day mean overtime to clean the stones.
  cleaning:
    type: intention
    function: 200 if grind_wheat == grind_rye else 0

  # Its silo is full, so it rents space until the wheat flour is fetched.
  silo:
    known_to: mill
    type: intention
    function: 70 * max(0, haul_wheat - grind_wheat)

  # The haulier passes the mill empty on Wednesday. A customer who knew would ask for a discount.
  first_trip:
    type: extensional
    variables: haul_wheat
    values: {30: 3, 180: 1 | 2 | 4 | 5}

  # Both loads fit on one lorry.
  second_trip:
    type: intention
    function: 0 if haul_wheat == haul_rye else 180

  # Its driver waits if the rye is ground on the same day.
  queue:
    known_to: haulier
    type: intention
    function: 25 if grind_rye == haul_rye else 0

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
    known_to: bakery
    type: intention
    function: 15 * max(0, bake_wheat - haul_wheat)
