// Package compare tells one party whether a shared cost is below a shared bound.
//
// The n parties hold additive shares of x = cost - bound modulo S = 2^ℓ, and the answer is the
// top bit of x. Offline, the garblers make a random r that exists both as a sum of the holders'
// addends and as Shamir shares of its bits, and garble the borrow chain of c - r. Online, the
// parties open c = x + r, and the evaluator runs the circuit.
//
// # Security
//
// Any t semi-honest parties, with 2t < n, learn c, which is uniform because one addend of r is
// out of their reach, and the result. Each party's part of c carries a fresh share of zero, so
// nothing but the sum is opened. Material is good for one comparison.
package compare

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/pcsyncbb/pcsyncbb/crypto/circuit"
	"github.com/pcsyncbb/pcsyncbb/crypto/garble"
	"github.com/pcsyncbb/pcsyncbb/crypto/link"
	"github.com/pcsyncbb/pcsyncbb/crypto/pairwise"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/crypto/ring"
	"github.com/pcsyncbb/pcsyncbb/crypto/shamir"
)

// Config is the same at all parties.
type Config struct {
	Parties, Threshold int
	// Bits is ℓ.
	Bits int
}

// MaxThreshold is the largest coalition that the given number of parties can resist.
func MaxThreshold(parties int) int { return min((parties-1)/2, shamir.MaxThreshold) }

// Validate refuses settings that are not private, or that do not fit the field or the ring.
func (c Config) Validate() error {
	switch most := MaxThreshold(c.Parties); {
	case c.Parties < 3:
		return fmt.Errorf("%d parties have no honest majority; use at least 3", c.Parties)
	case c.Threshold < 1 || c.Threshold > most:
		return fmt.Errorf("threshold %d is out of range for %d parties; use 1 to %d", c.Threshold, c.Parties, most)
	case c.Bits < 2 || c.Bits > 64:
		return fmt.Errorf("shares of %d bits are out of range; use 2 to 64", c.Bits)
	}
	return nil
}

// Party is one party's comparator. Calls of Prepare may run at the same time as each other,
// and as one call of Compare.
type Party struct {
	Config
	self   int
	keys   *pairwise.Keys
	ring   ring.Ring
	scheme *shamir.Scheme // nil unless this party garbles
	sum    *circuit.Circuit
	job    garble.Job
	// compared counts comparisons, and names their shares of zero.
	compared uint64
}

// NewParty takes a valid Config, and keys that have served no other Party.
func NewParty(c Config, keys *pairwise.Keys) *Party {
	p := &Party{Config: c, self: keys.Self(), keys: keys, ring: ring.Ring(c.Bits)}
	p.job = garble.Job{Circuit: circuit.Borrow(c.Bits), Free: c.Bits, Threshold: c.Threshold}
	if p.self <= 2*c.Threshold {
		p.scheme = shamir.NewScheme(p.self, c.Threshold)
		p.sum = circuit.Sum(c.Threshold+1, c.Bits)
	}
	return p
}

func (p *Party) holdsKeys() bool { return p.self <= p.Threshold }

// Footprint is the most bytes that any party stores for one comparison.
func (p *Party) Footprint() int { return p.job.EvaluatorBytes() + 8 }

// MaxBatch is the largest count that Prepare takes. It keeps one garbled gate within 1 MiB.
func (p *Party) MaxBatch() int { return min(1024, (1<<20)/(64*(p.Threshold+1))) }

// Prepare makes material for count comparisons. All parties must call it with the same count
// and batch number, and none may use that number again, even if this call fails.
func (p *Party) Prepare(l link.Link, random io.Reader, batch uint64, count int) (*Material, error) {
	m := &Material{count: count}
	if p.scheme == nil {
		return m, nil
	}
	key, err := prg.ReadKey(random)
	if err != nil {
		return nil, err
	}
	party := garble.Party{Link: l, Keys: p.keys, Random: key.Stream(0), Shamir: p.scheme.Begin(l, p.keys, pairwise.DealOffline, batch)}
	r, err := p.shareMask(party, m)
	if err != nil {
		return nil, err
	}
	// The wires of c have the public mask 0. A bit of r is the mask of its wire.
	masks := make([][]byte, p.Bits, 2*p.Bits)
	for i := range masks {
		masks[i] = make([]byte, count)
	}
	job := p.job
	job.Number, job.Copies = batch, count
	m.garbled, err = garble.Garble(job, party, append(masks, r...))
	return m, err
}

// shareMask has each holder draw its addends, and returns shares of the bits of their sum r.
func (p *Party) shareMask(party garble.Party, m *Material) ([][]byte, error) {
	var own []byte
	if p.holdsKeys() {
		m.addends = make([]uint64, m.count)
		for i := range m.addends {
			m.addends[i] = party.Random.Uint64()
		}
		own = bytes.Join(p.ring.Bits(m.addends), nil)
	}
	dealt, err := party.Shamir.DealEach(own, p.Bits*m.count)
	if err != nil {
		return nil, err
	}
	var inputs [][]byte
	for _, shares := range dealt {
		for bit := range p.Bits {
			inputs = append(inputs, shares[bit*m.count:][:m.count])
		}
	}
	return party.Shamir.Eval(p.sum, inputs)
}

// Compare spends one unit of material on each share of cost - bound. Party to learns whether
// each cost is below its bound; the others get nil.
func (p *Party) Compare(l link.Link, lots []Lot, shares []uint64, to int) ([]bool, error) {
	if err := spend(lots, len(shares)); err != nil {
		return nil, err
	}
	c, err := p.openMasked(l, lots, shares)
	if err != nil {
		return nil, err
	}
	var bits []byte
	if p.holdsKeys() {
		if bits, err = p.evaluate(l, lots, c); err != nil {
			return nil, err
		}
	}
	if p.self == garble.Evaluator && to != p.self {
		l.Send(to, link.Result, bits)
	}
	if p.self != to {
		return nil, nil
	}
	if p.self != garble.Evaluator {
		if bits, err = l.Recv(garble.Evaluator, link.Result, len(shares)); err != nil {
			return nil, err
		}
	}
	below := make([]bool, len(bits))
	for i, bit := range bits {
		if bit > 1 {
			return nil, errors.New("a comparison gave neither 0 nor 1: some party sent wrong data")
		}
		below[i] = bit == 1
	}
	return below, nil
}

// openMasked opens c = x + r to the holders. The others get nil.
func (p *Party) openMasked(l link.Link, lots []Lot, shares []uint64) ([]uint64, error) {
	c := append([]uint64(nil), shares...)
	if p.holdsKeys() {
		rest := c
		for _, lot := range lots {
			for i, addend := range lot.material.addends[lot.first:][:lot.count] {
				rest[i] += addend
			}
			rest = rest[lot.count:]
		}
	}
	p.keys.Zeros(p.Parties, p.Threshold, pairwise.ZeroMasked, p.compared).Add(c)
	p.compared += uint64(len(c))

	size := len(c) * p.ring.Size()
	if p.self == garble.Evaluator {
		for from := 1; from < p.Parties; from++ {
			part, err := l.Recv(from, link.MaskedPart, size)
			if err != nil {
				return nil, err
			}
			p.ring.AddTo(c, part)
		}
		sum := p.ring.Encode(c)
		for holder := 1; holder <= p.Threshold; holder++ {
			l.Send(holder, link.MaskedSum, bytes.Clone(sum))
		}
		return c, nil
	}
	l.Send(garble.Evaluator, link.MaskedPart, p.ring.Encode(c))
	if !p.holdsKeys() {
		return nil, nil
	}
	sum, err := l.Recv(garble.Evaluator, link.MaskedSum, size)
	if err != nil {
		return nil, err
	}
	clear(c)
	p.ring.AddTo(c, sum)
	return c, nil
}

// evaluate has the holders send their keys for c's bits. The evaluator gets the results.
func (p *Party) evaluate(l link.Link, lots []Lot, c []uint64) ([]byte, error) {
	var results []byte
	for _, lot := range lots {
		external := p.ring.Bits(c[:lot.count])
		c = c[lot.count:]
		own := make([]byte, lot.count*p.job.KeyBytes())
		lot.material.garbled.InputKeys(own, lot.first, external)
		if p.self != garble.Evaluator {
			l.Send(garble.Evaluator, link.InputKeys, own)
			continue
		}
		keys := [][]byte{own}
		for holder := 1; holder <= p.Threshold; holder++ {
			theirs, err := l.Recv(holder, link.InputKeys, len(own))
			if err != nil {
				return nil, err
			}
			keys = append(keys, theirs)
		}
		bits, err := lot.material.garbled.Evaluate(lot.first, external, keys)
		if err != nil {
			return nil, err
		}
		results = append(results, bits...)
	}
	return results, nil
}
