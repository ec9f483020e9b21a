# Only the bakery sees this file.
name: bakery
objective: min
domains:
  day: {values: [1, 2, 3]}
variables:
  transport: {domain: day}
  baking: {domain: day}
constraints:
  ovens:
    type: extensional
    variables: baking
    values: {0: 1, 8: 2, 3: 3}
  freshness:    # the haulier has the same one
    type: intention
    function: "float('inf') if baking < transport else 2 * (baking - transport)"
