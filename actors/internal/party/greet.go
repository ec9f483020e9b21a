package party

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/machine"
	"github.com/pcsyncbb/pcsyncbb/crypto/pairwise"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// Version changes whenever parties of two releases could not work together.
const Version = 1

const halfSeedSize = 32

// greet checks that every peer means the same run, and agrees a fresh seed with each.
func (a *agent) greet() (*pairwise.Keys, error) {
	halves := make([][]byte, len(a.Names))
	for peer := range halves {
		if peer == a.Self {
			continue
		}
		halves[peer] = make([]byte, halfSeedSize)
		if _, err := io.ReadFull(a.Random, halves[peer]); err != nil {
			return nil, err
		}
		a.send(peer, &messages.Hello{Version: Version, Seed: bytes.Clone(halves[peer]), Settings: bytes.Clone(a.Settings)})
	}
	keys := make([]*prg.Key, len(a.Names))
	for peer, own := range halves {
		if peer == a.Self {
			continue
		}
		hello, err := a.hello(peer)
		if err != nil {
			return nil, err
		}
		first, second := own, hello.GetSeed()
		if peer < a.Self {
			first, second = second, first
		}
		seed := sha256.Sum256(slices.Concat([]byte("pcsyncbb pairwise seed"), first, second))
		keys[peer] = prg.NewKey([prg.SeedSize]byte(seed[:]))
	}
	return pairwise.New(a.Self, keys), nil
}

func (a *agent) hello(peer int) (*messages.Hello, error) {
	m, err := a.inbox[peer].Next(a.machine)
	if err != nil {
		return nil, err
	}
	switch hello, ok := m.(*messages.Hello); {
	case ok && hello.GetVersion() != Version:
		return nil, fmt.Errorf("party %q speaks protocol version %d, not %d; all parties must run the same release",
			a.Names[peer], hello.GetVersion(), Version)
	case !ok || len(hello.GetSeed()) != halfSeedSize:
		return nil, a.blame(peer, machine.ErrUnexpected)
	case !bytes.Equal(hello.GetSettings(), a.Settings):
		return nil, fmt.Errorf("party %q has other public values or settings; all parties must use the same", a.Names[peer])
	default:
		return hello, nil
	}
}
