package oblivious

import (
	"math"

	"github.com/pcsyncbb/pcsyncbb/crypto/link"
	"github.com/pcsyncbb/pcsyncbb/crypto/pairwise"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/gmw"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/shamir"
)

// In prices, conversions keep compilers from fusing operations, which would change the last digit on some processors.

// majority is the scheme of Shamir shares, at its threshold.
type majority int

func (t majority) size() int   { return 2*int(t) + 1 }
func (t majority) narrow() int { return shamir.Narrow(int(t)) }

// masked reports whether any layer takes masks from the pool, and is opened through one party.
func (t majority) masked() bool { return shamir.Reshared(int(t)) < math.MaxInt }

func (t majority) hops() int {
	if t.masked() {
		return 2
	}
	return 1
}

// Each computing party deals a t+1-th of a batch of masks.
func (t majority) stocks() []stock { return []stock{{unit: 1, largest: int(t+1) << 14}} }

func (t majority) demand(l Load) []float64 {
	if t.masked() {
		return []float64{l.Gates}
	}
	return nil
}

func (t majority) price(l Load) price {
	n, k := float64(t.size()), float64(t)
	perGate, messages, bytes := (float64(3.6*n)+float64(0.1*n*n))*1e-9, n*k, n*k
	if t.masked() {
		messages, bytes = 2*n, float64(4*k)+n*k/(k+1)
	}
	return price{cpu: float64((l.Gates + l.Inputs/2) * perGate), messages: messages, traffic: float64(l.Gates*bytes) + float64(l.Inputs*(k+1))}
}

func (t majority) sharing(l link.Link, keys *pairwise.Keys, random *prg.Stream, pools []*pool) secret.Sharing {
	return shamir.NewBits(int(t), l, keys, random, pools[0].take)
}

func (t majority) maker(l link.Link, keys *pairwise.Keys, random *prg.Stream) func(*order) ([]byte, error) {
	masks := shamir.NewMasks(int(t), l, keys, random)
	return func(o *order) ([]byte, error) { return masks.Make(o.spent, o.count) }
}

// noMajority is the scheme of XOR shares, at its threshold.
type noMajority int

func (t noMajority) size() int { return int(t) + 1 }
func (noMajority) narrow() int { return gmw.Narrow }
func (noMajority) hops() int   { return 1 }

func (t noMajority) stocks() []stock {
	return []stock{
		gmw.Triples: {gmw.Triples.UnitSize(int(t)), max(1<<15/int(t), 1<<9)},
		gmw.Rows:    {gmw.Rows.UnitSize(int(t)), max(1<<12/int(t), 1<<6)},
	}
}

// singles counts the products that are in no row. A rough load may have only its gates.
func (l Load) singles() float64 { return max(0, max(l.Gates, l.Products)-l.RowProducts) }

// A layer may leave most of a unit unused.
func (noMajority) demand(l Load) []float64 {
	units := func(count float64) float64 { return min(count, count/gmw.PerUnit+l.Layers) }
	return []float64{gmw.Triples: units(l.singles()), gmw.Rows: units(l.Rows)}
}

func (t noMajority) price(l Load) price {
	// These are for one ordered pair of parties.
	const (
		perTransfer, perRow, perRowProduct, perMeeting = 22e-9, 40e-9, 0.4e-9, 8e-3
		transferBytes, meetingBytes, streamBytes       = 31.0 / 8, 35e3, 600e3
	)
	n, singles := float64(t.size()), l.singles()
	pairs, transfers := n*(n-1), singles+l.Rows
	cpu := float64(transfers*perTransfer) + float64(l.Rows*perRow) + float64(l.RowProducts*perRowProduct) + perMeeting
	bytes := float64(transfers*transferBytes) + singles/4 + l.Rows/2 + l.RowProducts/8 + meetingBytes
	return price{cpu: float64(pairs*cpu) + float64(l.Inputs*n*1e-9), messages: pairs, traffic: pairs * bytes, memory: (n - 1) * streamBytes}
}

func (t noMajority) sharing(l link.Link, keys *pairwise.Keys, random *prg.Stream, pools []*pool) secret.Sharing {
	return gmw.NewBits(int(t), l, keys, random, func(kind gmw.Kind, units int) ([]byte, error) { return pools[kind].take(units) })
}

func (t noMajority) maker(l link.Link, keys *pairwise.Keys, random *prg.Stream) func(*order) ([]byte, error) {
	m := gmw.NewMaker(keys.Self(), int(t), l, random)
	return func(o *order) ([]byte, error) { return m.Make(gmw.Kind(o.kind), o.spent, o.count) }
}
