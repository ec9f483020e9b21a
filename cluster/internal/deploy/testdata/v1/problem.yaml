name: fixture
objective: min

domains:
  d0:
    values: [0, 1, 2]
  d1:
    values: [0, 1]

variables:
  p: {domain: d0}
  q: {domain: d1}

constraints:
  both:
    type: extensional
    variables: [p, q]
    default: 0.5
    values:
      2: "1 0"
      3: "1 1"
      4: "0 0"
      5: "0 1"
      .inf: "2 1"

agents: [a, b]
