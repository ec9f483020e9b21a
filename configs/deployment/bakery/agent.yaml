# Paths are relative to this file.
version: 1
name: bakery
manifest: ../manifest.yaml
key: party.key
gossip_key: gossip.key
problem: problem.yaml
bind: 0.0.0.0       # all interfaces; the others use the manifest's address
actor_port: 7947    # fixed, for the firewall
state_dir: state    # resume if a party is lost
