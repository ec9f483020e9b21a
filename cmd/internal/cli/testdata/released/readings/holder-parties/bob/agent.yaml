# Run with: pcsyncbb agent agent.yaml
version: 1
name: "bob"
manifest: ../manifest.yaml
key: party.key
gossip_key: gossip.key
problem: problem.xml
