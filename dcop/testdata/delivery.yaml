# Three firms choose a shift at a shared dock. The optimum is -1.25: late, early, 2.
name: delivery
objective: min

domains:
  shift:
    values: [early, late]
  bay:
    values: [1 .. 3]
  flag:
    values: [true, false]

variables:
  bakery:
    domain: shift
  café:
    domain: shift
  dock:
    domain: bay
    initial_value: 1
  idle:
    domain: flag

constraints:
  apart:
    type: extensional
    variables: [bakery, café]
    values:
      .inf: early early | late late
      0: early late | late early
  wages:
    type: extensional
    variables: bakery
    values:
      1200: early
      0.5: late
  loading:
    type: extensional
    variables: [dock, café, bakery]
    default: 4
    values:
      -1.75: 2 early late
      -30: 1 late early | 3 late late

agents: [ann, bo, cy, di, ed]

routes:
  default: 1
hosting_costs:
  default: 1000
