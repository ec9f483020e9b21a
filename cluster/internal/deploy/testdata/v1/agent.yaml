# Run with: pcsyncbb agent agent.yaml
version: 1
name: "a"
manifest: manifest.yaml
key: party.key
gossip_key: gossip.key
problem: problem.yaml
labels:
  - variable: "p"
    values:
      - "New York"
      - "Oslo"
      - "3"
bind: 0.0.0.0
advertise: localhost
gossip_port: 7946
actor_port: 7947
state_dir: state
wait: 90s
latency: 20ms
