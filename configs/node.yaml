# Settings for "pcsyncbb node". See docs/clusters.md.
# A node sees the inputs of all the agents that it hosts.
version: 1
name: worker-1            # differs from node to node

# Files are named from this file's folder. "pcsyncbb keygen" makes the keys.
key: node.key
gossip_key: gossip.key

# Replace this with the operator's public key: the only one that may submit jobs or dismiss the node.
operator: ed25519:1111111111111111111111111111111111111111111111111111111111111111
# The public keys of the other nodes, if they do not share this one's key.
node_keys: []

bind: 127.0.0.1           # with 0.0.0.0, also set "advertise" to the host that others use
gossip_port: 7946         # TCP and UDP; 0 picks a free port
actor_port: 7947          # TCP; 0 picks a free port
seeds: []                 # other nodes' gossip addresses, such as ["10.0.0.1:7946"]

capacity: 16              # agents that the node holds
# cpus: 2                 # cores that it uses at once; the default is all
state_dir: worker-1.state # checkpoints of the agents that are here now
# metrics: 9464           # serves /metrics and /healthz on loopback; host:port names another host
