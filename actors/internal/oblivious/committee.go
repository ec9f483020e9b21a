package oblivious

import (
	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithm"
	"github.com/pcsyncbb/pcsyncbb/crypto/compare"
	"github.com/pcsyncbb/pcsyncbb/crypto/link"
	"github.com/pcsyncbb/pcsyncbb/crypto/pairwise"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
)

// Committee says who computes, and on which back end. It follows from public values.
type Committee struct{ Parties, Threshold int }

// NewCommittee takes resolved settings.
func NewCommittee(public dcop.Public, s algorithm.Settings) Committee {
	return Committee{len(public.Parties), s.Threshold}
}

// scheme is a back end at a threshold.
type scheme interface {
	// size is the number of computing parties, and narrow is secret.Backend.Narrow.
	size() int
	narrow() int
	// hops is how often a layer waits for the network.
	hops() int
	price(l Load) price
	// stocks has an entry for each kind of material, and demand the units of each that a load takes.
	stocks() []stock
	demand(l Load) []float64
	// sharing and maker return a party's two halves. random is a secret of that half's own.
	sharing(l link.Link, keys *pairwise.Keys, random *prg.Stream, pools []*pool) secret.Sharing
	maker(l link.Link, keys *pairwise.Keys, random *prg.Stream) func(*order) ([]byte, error)
}

// stock describes a kind of material: the bytes in a unit, and the most units that are made at once.
type stock struct{ unit, largest int }

func (c Committee) scheme() scheme {
	if c.Threshold > compare.MaxThreshold(c.Parties) {
		return noMajority(c.Threshold)
	}
	return majority(c.Threshold)
}

// Size is the number of computing parties. They are the first ones.
func (c Committee) Size() int { return c.scheme().size() }

// Count returns the work of a circuit on this committee's back end.
func (c Committee) Count(circuit func(*secret.Engine)) secret.Work {
	return secret.Count(c.scheme().narrow(), circuit)
}
