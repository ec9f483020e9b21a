# The haulier's part of ../whole.yaml. No one else sees this file.
# A constraint that names another party's variable is in that party's file too, unless it is private.
name: haulier
objective: min

domains:
  day: {values: [1, 2, 3, 4, 5]}   # Monday to Friday

variables:
  grind_wheat: {domain: day}   # the mill's
  grind_rye: {domain: day}   # the mill's
  haul_wheat: {domain: day}
  haul_rye: {domain: day}
  bake_wheat: {domain: day}   # the bakery's
  bake_rye: {domain: day}   # the bakery's

agents: [haulier]
distribution_hints:
  must_host:
    haulier: [haul_wheat, haul_rye]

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
    private: true
    type: intention
    function: 25 if grind_rye == haul_rye else 0
