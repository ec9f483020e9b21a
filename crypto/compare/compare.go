// Package compare tells one party whether a shared cost is below a shared bound.
//
// The n parties hold additive shares of x = cost - bound modulo S = 2^ℓ, and the answer is the
// top bit of x. Parties 0 to 2t compute offline, and parties 0 to t among them are the holders.
// There are three methods, each in a file of its name.
//
// # Security
//
// Any t semi-honest parties, with 2t < n, learn the result and nothing else: every other value
// that is opened is under a mask to which all t+1 holders contributed. Any t+1 of parties 0 to 2t
// can rebuild that mask, and so x. Material is good for one comparison.
package compare

import (
	"errors"
	"fmt"
	"io"

	"github.com/pcsyncbb/pcsyncbb/crypto/circuit"
	"github.com/pcsyncbb/pcsyncbb/crypto/internal/garble"
	"github.com/pcsyncbb/pcsyncbb/crypto/link"
	"github.com/pcsyncbb/pcsyncbb/crypto/pairwise"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/crypto/ring"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/shamir"
)

// Method is a way to compare.
type Method int

const (
	// Masked opens c = x + r, and evaluates a garbled borrow chain of c - r.
	Masked Method = iota
	// Adders is the paper's: a garbled circuit adds up all n shares.
	Adders
	// Shared opens the same c as Masked, and finds the borrow on Shamir shares, with no garbling.
	Shared
)

// Evaluator is the party that opens masked values and evaluates circuits. It stores the most.
const Evaluator = garble.Evaluator

// maxAdders bounds the bytes of one garbled circuit of Adders.
const maxAdders = 16 << 20

// Config is the same at all parties.
type Config struct {
	Parties, Threshold int
	// Bits is ℓ.
	Bits   int
	Method Method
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
	case c.Method == Adders && (c.Parties-1)*(c.Bits-1)*64*(c.Threshold+1) > maxAdders:
		return fmt.Errorf("one circuit of adders for %d parties is over the limit of %d MiB; use the masked circuit", c.Parties, maxAdders>>20)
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
	scheme *shamir.Scheme // nil unless this party computes offline
	// job holds the circuit that is evaluated online, and sum the one that makes r.
	job garble.Job
	sum *circuit.Circuit
	// compared counts comparisons, and names their shares of zero.
	compared uint64
}

// NewParty takes a valid Config, and keys that have served no other Party.
func NewParty(c Config, keys *pairwise.Keys) *Party {
	p := &Party{Config: c, self: keys.Self(), keys: keys, ring: ring.Ring(c.Bits), job: garble.Job{Threshold: c.Threshold}}
	switch c.Method {
	case Masked:
		p.job.Circuit, p.job.Free = circuit.Borrow(c.Bits), c.Bits
	case Adders:
		p.job.Circuit, p.job.Free = circuit.Adders(c.Parties, c.Bits), c.Parties*c.Bits
	case Shared:
		p.job.Circuit = circuit.Lookahead(c.Bits - 1)
	}
	if p.self <= 2*c.Threshold {
		p.scheme = shamir.NewScheme(p.self, c.Threshold)
		p.sum = circuit.Sum(c.Threshold+1, c.Bits)
	}
	return p
}

func (p *Party) holdsKeys() bool { return p.self <= p.Threshold }

// Footprint is the most bytes that any party needs for one comparison.
func (p *Party) Footprint() int {
	if p.Method == Shared {
		return 3 * (p.Threshold + 1) * p.Bits // while r is made
	}
	return p.job.EvaluatorBytes() + 8
}

// MaxBatch is the largest count that Prepare takes. A batch costs the same messages whatever its
// size, so it is as large as keeps one garbled gate within 1 MiB, or the making of r within 2.
func (p *Party) MaxBatch() int {
	if p.Method == Shared {
		return min(8192, (2<<20)/p.Footprint())
	}
	return min(1024, (1<<20)/(64*(p.Threshold+1)))
}

// Prepare makes material for count comparisons. All parties must call it with the same count
// and batch number, and none may use that number again, even if this call fails.
func (p *Party) Prepare(l link.Link, random io.Reader, batch uint64, count int) (*Material, error) {
	m := &Material{count: count}
	if p.scheme == nil {
		if p.Method == Adders {
			return m, p.learnInputMask(l, m, make([]byte, p.Bits*count))
		}
		return m, nil
	}
	key, err := prg.ReadKey(random)
	if err != nil {
		return nil, err
	}
	party := garble.Party{Link: l, Keys: p.keys, Random: key.Stream(0), Dealer: p.scheme.Dealer(l, p.keys, batch)}
	products := p.job.Circuit.Ands()
	if p.Method != Adders {
		products += p.sum.Ands()
	}
	masks, err := party.Dealer.Randoms(party.Random, products*count)
	if err != nil {
		return nil, err
	}
	if online := p.job.Circuit.Ands() * count; p.Method == Shared {
		m.productMasks, masks = append([]byte(nil), masks[:online]...), masks[online:]
	}
	party.Multiplier = p.scheme.Multiplier(l, p.keys, pairwise.ZeroOffline, batch, masks)
	job := p.job
	job.Number, job.Copies = batch, count
	switch p.Method {
	case Masked:
		err = p.prepareMasked(job, party, m)
	case Adders:
		err = p.prepareAdders(job, party, m)
	case Shared:
		m.maskBits, err = p.shareMask(party, m)
	}
	return m, err
}

// Compare spends one unit of material on each share of cost - bound. Party to learns whether
// each cost is below its bound; the others get nil.
func (p *Party) Compare(l link.Link, lots []Lot, shares []uint64, to int) (below []bool, err error) {
	if err := spend(lots, len(shares)); err != nil {
		return nil, err
	}
	var bits []byte
	switch p.Method {
	case Masked:
		bits, err = p.compareMasked(l, lots, shares, to)
	case Adders:
		bits, err = p.compareAdders(l, lots, shares, to)
	case Shared:
		bits, err = p.compareShared(l, lots, shares, to)
	}
	p.compared += uint64(len(shares))
	if err != nil || p.self != to {
		return nil, err
	}
	below = make([]bool, len(bits))
	for i, bit := range bits {
		if bit > 1 {
			return nil, errors.New("a comparison gave neither 0 nor 1: some party sent wrong data")
		}
		below[i] = bit == 1
	}
	return below, nil
}
