name: holder
objective: min

domains:
  d0:
    values: [0, 1, 2, 3]

variables:
  x: {domain: d0}
  y: {domain: d0}

constraints:
  xy:
    type: extensional
    variables: [x, y]
    default: 4
    values:
      3: "2 0 | 3 1"
      5: "0 0 | 1 1 | 2 2 | 3 3"
      6: "0 1 | 1 2 | 2 3"
      7: "0 2 | 1 3"
      8: "0 3"

agents: [ann, bob]
