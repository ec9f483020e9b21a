version: 1
name: node1
key: ../../node.key
gossip_key: ../../gossip.key
operator: "ed25519:613784ab2f1341c782d7c47dbee0b6528ac4e21f9ad84aee55946358b8fea61e"
seeds: []
state_dir: .
capacity: 16
