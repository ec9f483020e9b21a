# The mill's part of ../whole.yaml. No one else sees this file.
# A constraint that names another party's variable is in that party's file too, unless it is private.
name: mill
objective: min

domains:
  day: {values: [1, 2, 3, 4, 5]}   # Monday to Friday

variables:
  grind_wheat: {domain: day}
  grind_rye: {domain: day}
  haul_wheat: {domain: day}   # the haulier's
  haul_rye: {domain: day}   # the haulier's

agents: [mill]
distribution_hints:
  must_host:
    mill: [grind_wheat, grind_rye]

# Costs are in euros. Under "values", each cost is followed by the days that have it.
constraints:
  # Flour is hauled on the day that it is ground, or later.
  ground_wheat:
    type: intention
    function: 0 if grind_wheat <= haul_wheat else float('inf')
  ground_rye:
    type: intention
    function: 0 if grind_rye <= haul_rye else float('inf')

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
    private: true
    type: intention
    function: 70 * max(0, haul_wheat - grind_wheat)
