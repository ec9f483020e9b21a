# The operator's settings for a pcsyncbb cluster.
version: 1
key: operator.key
gossip_key: gossip.key
node_keys: ["ed25519:d0f93cc29867b989a75641020092120de66f5541b0a94c0fd4d6617292dcfe50"]
