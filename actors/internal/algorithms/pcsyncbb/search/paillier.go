package search

import (
	"bytes"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/machine"
	"github.com/pcsyncbb/pcsyncbb/crypto/lookup"
	"github.com/pcsyncbb/pcsyncbb/crypto/paillier"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// The share update with Paillier's cipher has the same messages as with transfers. Each table
// has one step and one column, and a Need stands for random factors under the chooser's key.

// Factors is a chooser's key, and unused random factors under it. Only the chooser has Private.
type Factors struct {
	Private *paillier.PrivateKey
	Public  *paillier.PublicKey
	Unused  []paillier.Factor
}

func (s *Search) factors(need Need, count int) (Factors, error) {
	taken, err := s.port.Transfers([]Need{need}, count)
	if err != nil {
		return Factors{}, err
	}
	return taken[0].Factors, nil
}

// bindEncrypted has the level's owner send the same z to the peer of each binding.
func (s *Search) bindEncrypted(bindings []*binding, values []int, count int) error {
	var z []byte
	for _, b := range bindings {
		if !b.Chooser {
			if err := s.receiveEncrypted(b, count); err != nil {
				return err
			}
			continue
		}
		if z == nil {
			f, err := s.factors(b.Need, count*b.Size)
			if err != nil {
				return err
			}
			z = lookup.EncryptIndexes(f.Public, b.Size, values, f.Unused)
		}
		machine.SendChunks(bytes.Clone(z), func(chunk []byte) { s.port.Send(b.Peer, &messages.Shifts{Data: chunk}) })
	}
	return nil
}

func (s *Search) receiveEncrypted(b *binding, count int) error {
	f, err := s.factors(b.Need, 0)
	if err != nil {
		return err
	}
	z, err := recvData[*messages.Shifts](s, b.Peer, count*b.Size*paillier.CiphertextSize)
	if err != nil {
		return err
	}
	if b.encrypted, err = lookup.ParseIndexes(f.Public, b.Size, z); err != nil {
		return s.blame(b.Peer, err)
	}
	return nil
}

func (s *Search) hideEncrypted(b *binding, batch lookup.Batch, tables []uint64) (kept []uint64, entries []byte, err error) {
	f, err := s.factors(b.Need, len(batch.Bindings))
	if err == nil {
		kept, entries = b.encrypted.Hide(batch, tables, s.random, f.Unused)
	}
	return kept, entries, err
}

func (s *Search) openEncrypted(b *binding, shares []uint64) error {
	f, err := s.factors(b.Need, 0)
	if err != nil {
		return err
	}
	y, err := recvData[*messages.Entries](s, b.Peer, len(shares)*paillier.CiphertextSize)
	if err != nil {
		return err
	}
	if err := lookup.Decrypt(f.Private, y, shares); err != nil {
		return s.blame(b.Peer, err)
	}
	return nil
}
