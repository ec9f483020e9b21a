// Package keys reads and writes the secret files of a process, and public keys as text.
//
// A secret file is readable by its owner alone, and is never overwritten.
package keys

import (
	"crypto/ed25519"
	"crypto/rand"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/pcsyncbb/pcsyncbb/internal/atomicfile"
	"github.com/pcsyncbb/pcsyncbb/internal/settings"
)

const (
	secretSize   = 32
	publicPrefix = "ed25519:"
	privateKind  = "private key"
	gossipKind   = "gossip key"
)

// Public is a public key. Its text is "ed25519:" and 64 hexadecimal digits.
type Public ed25519.PublicKey

// PublicOf returns the public part of a key.
func PublicOf(key ed25519.PrivateKey) Public { return Public(key[ed25519.SeedSize:]) }

func (p Public) String() string { return publicPrefix + hex.EncodeToString(p) }

// Equal reports whether other is the same key.
func (p Public) Equal(other ed25519.PublicKey) bool { return other.Equal(ed25519.PublicKey(p)) }

// MarshalText returns the key's text.
func (p Public) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

// UnmarshalText reads a key's text. An error does not quote it, in case it is a secret.
func (p *Public) UnmarshalText(text []byte) error {
	digits, prefixed := strings.CutPrefix(string(text), publicPrefix)
	key, err := hex.DecodeString(digits)
	if !prefixed || err != nil || len(key) != ed25519.PublicKeySize {
		return errors.New(`this is not a public key; copy all that "pcsyncbb keygen" printed: "ed25519:" and 64 digits`)
	}
	*p = key
	return nil
}

// NewPrivate makes a private key, and saves it in a new file.
func NewPrivate(path string) (ed25519.PrivateKey, error) {
	seed := newSecret()
	if err := write(path, privateKind, seed); err != nil {
		return nil, err
	}
	return ed25519.NewKeyFromSeed(seed), nil
}

// ReadPrivate reads a private key's file.
func ReadPrivate(path string) (ed25519.PrivateKey, error) {
	seed, err := read(path, privateKind)
	if err != nil {
		return nil, err
	}
	return ed25519.NewKeyFromSeed(seed), nil
}

// NewGossip makes a gossip key, and saves a copy in a new file at each path.
func NewGossip(paths ...string) ([]byte, error) {
	key := newSecret()
	for _, path := range paths {
		if err := write(path, gossipKind, key); err != nil {
			return nil, err
		}
	}
	return key, nil
}

// ReadGossip reads a gossip key's file.
func ReadGossip(path string) ([]byte, error) { return read(path, gossipKind) }

func newSecret() []byte {
	secret := make([]byte, secretSize)
	_, _ = rand.Read(secret) // it never fails
	return secret
}

// write first claims the name with an empty file, so that two writers cannot both succeed.
func write(path, kind string, secret []byte) error {
	claim, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	switch {
	case errors.Is(err, fs.ErrExist):
		return fmt.Errorf("%s: %w, and a key is never overwritten; choose another name, or remove it first", path, fs.ErrExist)
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("cannot write %s; make the folder %s first", path, filepath.Dir(path))
	case err != nil:
		return fmt.Errorf("cannot write a %s: %w", kind, err)
	}
	_ = claim.Close()
	text := fmt.Sprintf("# A pcsyncbb %s. Keep it secret.\nversion: 1\nkind: %s\nsecret: \"%x\"\n", kind, kind, secret)
	if err = atomicfile.Write(path, []byte(text), 0o600); err != nil {
		_ = os.Remove(path)
	}
	return err
}

func read(path, kind string) ([]byte, error) {
	var content struct {
		Kind   string `yaml:"kind,required"`
		Secret string `yaml:"secret,required"`
	}
	file, err := settings.Read(path, settings.Format{Name: "a " + kind, Version: 1}, &content)
	switch missing := errors.Is(err, fs.ErrNotExist); {
	case missing && kind == gossipKind:
		return nil, fmt.Errorf(`%w; copy the one that the others have, or make the first with "pcsyncbb keygen --gossip"`, err)
	case missing:
		return nil, fmt.Errorf(`%w; check the path, or make one with "pcsyncbb keygen"`, err)
	case err != nil:
		return nil, err
	}
	if content.Kind != kind {
		return nil, file.Errorf("kind", "this is not a %s; name another file, or make one with \"pcsyncbb keygen\"", kind)
	}
	secret, err := hex.DecodeString(content.Secret)
	if err != nil || len(secret) != secretSize {
		return nil, file.Errorf("secret", "the secret is damaged; restore the file, or make a new key with \"pcsyncbb keygen\"")
	}
	// Windows has no such bits: there the folder's access list protects the file.
	if info, err := os.Stat(path); err == nil && info.Mode().Perm()&0o077 != 0 && runtime.GOOS != "windows" {
		return nil, fmt.Errorf("%s: other users have access to this %s; run: chmod 600 %s", path, kind, path)
	}
	return secret, nil
}
