package psyncbb

import (
	"math/big"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithms/baseline"
	"github.com/pcsyncbb/pcsyncbb/crypto/paillier"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// reader makes the party's secret stream an io.Reader.
type reader struct{ *prg.Stream }

func (r reader) Read(p []byte) (int, error) {
	r.Fill(p)
	return len(p), nil
}

// exchangeKeys gives the keeper a fresh Paillier key of every other party that owns a level.
func (s *pSyncBB) exchangeKeys() (err error) {
	sealers := s.summands(s.Depth())
	if slices.Contains(sealers, s.Self) {
		s.Port.Offline(func() { s.key, err = paillier.GenerateKey(reader{s.Random}) })
		if err != nil {
			return err
		}
		s.Port.Send(s.Keeper, &messages.SealingKey{Key: s.key.Bytes()})
	}
	if s.Self != s.Keeper {
		return nil
	}
	s.keys = make([]*paillier.PublicKey, len(s.Owned))
	for _, party := range sealers {
		m, err := baseline.Expect[*messages.SealingKey](s.Program, party)
		if err != nil {
			return err
		}
		if s.keys[party], err = paillier.ParsePublicKey(m.GetKey()); err != nil {
			return s.Blame(party, err)
		}
	}
	return nil
}

// seal sends the keeper fresh encryptions of this party's values.
func (s *pSyncBB) seal() error {
	m := &messages.SealedValues{}
	for _, level := range s.Owned[s.Self] {
		factor, err := s.key.Factor(reader{s.Random})
		if err != nil {
			return err
		}
		m.Sealed = append(m.Sealed, s.key.Encrypt(big.NewInt(int64(s.Values[level])), factor).Bytes())
	}
	s.Port.Send(s.Keeper, m)
	return nil
}

// collect returns, by party, the encrypted values of a full assignment.
func (s *pSyncBB) collect() ([][]paillier.Ciphertext, error) {
	sealed := make([][]paillier.Ciphertext, len(s.Owned))
	for _, party := range s.summands(s.Depth()) {
		m, err := baseline.Expect[*messages.SealedValues](s.Program, party)
		if err != nil {
			return nil, err
		}
		if sealed[party], err = s.parse(party, party, s.keys[party], m.GetSealed()); err != nil {
			return nil, err
		}
	}
	return sealed, nil
}

// parse reads a ciphertext for each of owner's levels.
func (s *pSyncBB) parse(from, owner int, key *paillier.PublicKey, data [][]byte) (sealed []paillier.Ciphertext, err error) {
	if len(data) != len(s.Owned[owner]) {
		return nil, s.Unexpected(from)
	}
	sealed = make([]paillier.Ciphertext, len(data))
	for i := range sealed {
		if sealed[i], err = key.ParseCiphertext(data[i]); err != nil {
			return nil, s.Blame(from, err)
		}
	}
	return sealed, nil
}

// Decide re-randomises the ciphertexts, so that no owner can tell which assignment they came from.
func (s *pSyncBB) Decide(decisions []*messages.Decision) error {
	decisions[s.Self].Values = s.best
	for party, sealed := range s.sealed {
		key, d := s.keys[party], decisions[party]
		for _, c := range sealed {
			factor, err := key.Factor(reader{s.Random})
			if err != nil {
				return err
			}
			d.Sealed = append(d.Sealed, key.Add(c, key.Encrypt(new(big.Int), factor)).Bytes())
		}
	}
	return nil
}

func (s *pSyncBB) Open(d *messages.Decision) (values []uint32, err error) {
	if s.key == nil {
		return d.GetValues(), nil
	}
	sealed, err := s.parse(s.Keeper, s.Self, &s.key.PublicKey, d.GetSealed())
	for _, c := range sealed {
		value := s.key.Decrypt(c)
		if value.BitLen() > 32 {
			return nil, s.Unexpected(s.Keeper)
		}
		values = append(values, uint32(value.Uint64()))
	}
	return values, err
}
