package mesh

import (
	"context"
	"crypto/ed25519"
	"crypto/rand"
	"encoding/hex"
	"errors"
	"net"
	"strings"

	"github.com/pcsyncbb/pcsyncbb/internal/settings"
)

// A process's Proto.Actor address, and its name in gossip, is "key.incarnation.host:port".
// The key pins connections in both directions. The incarnation is random, so nothing that was
// meant for a process reaches the one that is started in its place.

func newAddress(key ed25519.PublicKey, endpoint string) string {
	return hex.EncodeToString(key) + "." + strings.ToLower(rand.Text()[:10]) + "." + endpoint
}

// KeyOf returns the key that an address belongs to, or nil. The address of a message's sender
// has been checked against its connection.
func KeyOf(address string) ed25519.PublicKey {
	text, _, _ := strings.Cut(address, ".")
	key, err := hex.DecodeString(text)
	if err != nil || len(key) != ed25519.PublicKeySize {
		return nil
	}
	return key
}

// Endpoint returns the host and port in an address.
func Endpoint(address string) string {
	if parts := strings.SplitN(address, ".", 3); len(parts) == 3 {
		return parts[2]
	}
	return ""
}

// CheckHosts refuses a port in the bind or advertise key of a settings file.
func CheckHosts(file *settings.File, bind, advertise string) error {
	for key, host := range map[string]string{"bind": bind, "advertise": advertise} {
		if _, _, err := net.SplitHostPort(host); err == nil {
			return file.Errorf(key, "%s must be a host with no port; the ports are gossip_port and actor_port", key)
		}
	}
	return nil
}

func owns(key ed25519.PublicKey, address string) bool { return key.Equal(KeyOf(address)) }

func dial(ctx context.Context, address string) (net.Conn, error) {
	if Endpoint(address) == "" {
		return nil, errors.New("the address names no host")
	}
	return new(net.Dialer).DialContext(ctx, "tcp", Endpoint(address))
}
