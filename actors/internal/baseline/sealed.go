package baseline

import (
	"math/big"
	"slices"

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
	sealers := s.summands(s.depth())
	if slices.Contains(sealers, s.self) {
		s.port.Offline(func() { s.key, err = paillier.GenerateKey(reader{s.random}) })
		if err != nil {
			return err
		}
		s.port.Send(s.keeper, &messages.SealingKey{Key: s.key.Bytes()})
	}
	if s.self != s.keeper {
		return nil
	}
	s.keys = make([]*paillier.PublicKey, len(s.owned))
	for _, party := range sealers {
		m, err := expect[*messages.SealingKey](s.Program, party)
		if err != nil {
			return err
		}
		if s.keys[party], err = paillier.ParsePublicKey(m.GetKey()); err != nil {
			return s.blame(party, err)
		}
	}
	return nil
}

// seal sends the keeper fresh encryptions of this party's values.
func (s *pSyncBB) seal() error {
	m := &messages.SealedValues{}
	for _, level := range s.owned[s.self] {
		factor, err := s.key.Factor(reader{s.random})
		if err != nil {
			return err
		}
		m.Sealed = append(m.Sealed, s.key.Encrypt(big.NewInt(int64(s.values[level])), factor).Bytes())
	}
	s.port.Send(s.keeper, m)
	return nil
}

// collect returns, by party, the encrypted values of a full assignment.
func (s *pSyncBB) collect() ([][]paillier.Ciphertext, error) {
	sealed := make([][]paillier.Ciphertext, len(s.owned))
	for _, party := range s.summands(s.depth()) {
		m, err := expect[*messages.SealedValues](s.Program, party)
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
	if len(data) != len(s.owned[owner]) {
		return nil, s.unexpected(from)
	}
	sealed = make([]paillier.Ciphertext, len(data))
	for i := range sealed {
		if sealed[i], err = key.ParseCiphertext(data[i]); err != nil {
			return nil, s.blame(from, err)
		}
	}
	return sealed, nil
}

// decide re-randomises the ciphertexts, so that no owner can tell which assignment they came from.
func (s *pSyncBB) decide(decisions []*messages.Decision) error {
	decisions[s.self].Values = s.best
	for party, sealed := range s.sealed {
		key, d := s.keys[party], decisions[party]
		for _, c := range sealed {
			factor, err := key.Factor(reader{s.random})
			if err != nil {
				return err
			}
			d.Sealed = append(d.Sealed, key.Add(c, key.Encrypt(new(big.Int), factor)).Bytes())
		}
	}
	return nil
}

func (s *pSyncBB) open(d *messages.Decision) (values []uint32, err error) {
	if s.key == nil {
		return d.GetValues(), nil
	}
	sealed, err := s.parse(s.keeper, s.self, &s.key.PublicKey, d.GetSealed())
	for _, c := range sealed {
		value := s.key.Decrypt(c)
		if value.BitLen() > 32 {
			return nil, s.unexpected(s.keeper)
		}
		values = append(values, uint32(value.Uint64()))
	}
	return values, err
}
