package guard

import (
	"context"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"math/big"
	"net"
	"time"

	"google.golang.org/grpc/credentials"
)

// certificate wraps a key for TLS. Only the key is ever checked: there is no authority, name or expiry.
func certificate(key ed25519.PrivateKey) (tls.Certificate, error) {
	if len(key) != ed25519.PrivateKeySize {
		return tls.Certificate{}, errors.New("the key is not an Ed25519 private key")
	}
	template := &x509.Certificate{SerialNumber: big.NewInt(1), NotAfter: time.Date(9999, 1, 1, 0, 0, 0, 0, time.UTC)}
	der, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	return tls.Certificate{Certificate: [][]byte{der}, PrivateKey: key}, err
}

// pinned returns credentials for either side that accept only the peers whose keys pass.
// The handshake itself proves that the peer holds the private half.
func pinned(own tls.Certificate, passes func(ed25519.PublicKey) bool) credentials.TransportCredentials {
	return credentials.NewTLS(&tls.Config{
		MinVersion:                  tls.VersionTLS13,
		Certificates:                []tls.Certificate{own},
		ClientAuth:                  tls.RequireAnyClientCert,
		InsecureSkipVerify:          true, // there is no chain; VerifyConnection decides
		SessionTicketsDisabled:      true,
		DynamicRecordSizingDisabled: true,
		ServerName:                  "pcsyncbb",
		VerifyConnection: func(state tls.ConnectionState) error {
			if key := peerKey(state); key == nil || !passes(key) {
				return errors.New("the peer's key is not the one that is trusted")
			}
			return nil
		},
	})
}

func peerKey(state tls.ConnectionState) ed25519.PublicKey {
	if len(state.PeerCertificates) == 0 {
		return nil
	}
	key, _ := state.PeerCertificates[0].PublicKey.(ed25519.PublicKey)
	return key
}

// dialler pins each outgoing connection to the key of the address that is dialled, so that one
// trusted peer cannot answer for another.
type dialler struct {
	credentials.TransportCredentials
	own    tls.Certificate
	policy Policy
}

// Info names no server, so that gRPC passes the dialled address to ClientHandshake.
func (dialler) Info() credentials.ProtocolInfo {
	return credentials.ProtocolInfo{SecurityProtocol: "tls"}
}

func (d dialler) Clone() credentials.TransportCredentials { return d }

func (d dialler) ClientHandshake(ctx context.Context, address string, conn net.Conn) (net.Conn, credentials.AuthInfo, error) {
	owns := func(key ed25519.PublicKey) bool { return d.policy.Trusts(key) && d.policy.Owns(key, address) }
	raw := &gatherer{Conn: direct(conn)}
	secure, info, err := pinned(d.own, owns).ClientHandshake(ctx, "pcsyncbb", raw)
	if err != nil {
		return nil, nil, err
	}
	return gathered{Conn: secure, raw: raw}, info, nil
}
