version: 1
name: node1
pid: 4242
gossip: "127.0.0.1:7946"
