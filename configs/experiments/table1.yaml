# The comparator alone. The paper's figures are means of 100 comparisons.
version: 1
title: "Table 1: one comparison"
seeds: 3
cutoff: 10m
parties: [5, 7, 9, 11, 13, 15, 17, 19]
systems:
  - {name: Paper's circuit, circuit: adders, width: 1, comparisons: 100}
  - {name: Our default, comparisons: 10000}
