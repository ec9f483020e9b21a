# The public part of a deployment. Put in the keys that "pcsyncbb keygen" printed, and your addresses.
version: 1

parties:
  - name: mill
    key: PUBLIC-KEY-OF-MILL
    address: 192.0.2.1:7946
  - name: haulier
    key: PUBLIC-KEY-OF-HAULIER
    address: 192.0.2.2:7946
  - name: bakery
    key: PUBLIC-KEY-OF-BAKERY
    address: 192.0.2.3:7946

variables:        # searched in this order
  - {name: milling, owner: mill, values: [1, 2, 3]}
  - {name: transport, owner: haulier, values: [1, 2, 3]}
  - {name: baking, owner: bakery, values: [1, 2, 3]}

objective: min
decimals: 1       # costs may have one decimal
level_span: 100   # bounds the costs that end at any one variable
forbids: true     # some constraint may rule combinations out
