package cluster

import (
	"crypto/ed25519"

	"github.com/pcsyncbb/pcsyncbb/cluster/internal/keys"
)

// LoadKey reads the file that GenerateKey or "pcsyncbb keygen" wrote, for Guard.Key.
// It refuses one that other users can read.
func LoadKey(path string) (ed25519.PrivateKey, error) { return keys.ReadPrivate(path) }

// ParsePublicKey reads the text that GenerateKey returns and "pcsyncbb keygen" prints, for Guard.Peers.
func ParsePublicKey(text string) (ed25519.PublicKey, error) {
	var key keys.Public
	err := key.UnmarshalText([]byte(text))
	return ed25519.PublicKey(key), err
}
