# Only the mill sees this file.
name: mill
objective: min
domains:
  day: {values: [1, 2, 3]}
variables:
  milling: {domain: day}
  transport: {domain: day}
constraints:
  shifts:
    type: extensional
    variables: milling
    values: {9: 1, 2: 2, 4: 3}
  storage:    # the haulier has the same one
    type: intention
    function: "float('inf') if transport < milling else 1.5 * (transport - milling)"
