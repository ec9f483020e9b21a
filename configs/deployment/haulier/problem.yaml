# Only the haulier sees this file.
name: haulier
objective: min
domains:
  day: {values: [1, 2, 3]}
variables:
  milling: {domain: day}
  transport: {domain: day}
  baking: {domain: day}
constraints:
  fleet:
    type: extensional
    variables: transport
    values: {3: 1, 1: 2, 6: 3}
  storage:    # the mill has the same one
    type: intention
    function: "float('inf') if transport < milling else 1.5 * (transport - milling)"
  freshness:    # the bakery has the same one
    type: intention
    function: "float('inf') if baking < transport else 2 * (baking - transport)"
