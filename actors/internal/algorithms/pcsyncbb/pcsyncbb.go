// Package pcsyncbb is PC-SyncBB (Tassa, Grinshpoun and Yanai, IJCAI 2019): the search of package
// search, and the actors that serve it.
//
//	agent                  runs the search
//	├── comparator         the online phase of comparisons
//	└── offline            supervises precomputation, in step with its peers
//	    ├── garbler-N      builds batch N of comparator material
//	    ├── circuits       the pool of that material
//	    └── transfers      the pool of random oblivious transfers, or of Paillier's random factors
//
// A failed garbler's batch is retired and a new one ordered; any other failure ends the run.
package pcsyncbb

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithm"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithms/bounds"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithms/pcsyncbb/search"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

const (
	defaultWidth = 1024
	maxWidth     = 1 << 16
	// maxHiddenValues bounds the tables of zeros that hide the topology.
	maxHiddenValues = 1 << 12
)

// Algorithm is PC-SyncBB.
type Algorithm struct{}

// Traits implements algorithm.Algorithm.
func (Algorithm) Traits() algorithm.Traits {
	return algorithm.Traits{
		Takes:      algorithm.Width | algorithm.HideTopology | algorithm.Beam | algorithm.RevealTotal | algorithm.Bounds | algorithm.Methods,
		Deployable: true, Resumes: true,
	}
}

// Resolve implements algorithm.Algorithm.
func (Algorithm) Resolve(s algorithm.Settings, parties int) (_ algorithm.Settings, err error) {
	switch s.Width = cmp.Or(s.Width, defaultWidth); {
	case s.Width < 1 || s.Width > maxWidth:
		return s, fmt.Errorf("width %d is out of range; use 1 to %d", s.Width, maxWidth)
	case s.Beam < 0 || s.Beam > maxWidth:
		return s, fmt.Errorf("beam %d is out of range; use 0 to %d", s.Beam, maxWidth)
	case s.Comparator == algorithm.SharedComparator && s.Circuit == algorithm.AdderCircuit:
		return s, errors.New("the shared comparator garbles no circuit; leave out the adders, or use the garbled comparator")
	}
	s.Threshold, err = algorithm.HonestMajority(s.Threshold, parties)
	return s, err
}

// Describe implements algorithm.Algorithm.
func (Algorithm) Describe(public dcop.Public, _ [][]int, s algorithm.Settings) (algorithm.Description, error) {
	c, err := comparatorFor(public, s)
	return algorithm.Description{Threshold: c.Threshold, Bits: c.Bits}, err
}

// Program implements algorithm.Algorithm.
func (Algorithm) Program(in algorithm.Input) (party.Program, error) {
	s := in.Settings
	costs, err := bounds.Prepare(in.View, in.Merged, in.Private, s.Bounds == algorithm.LocalBounds)
	if err := cmp.Or(err, takes(s, in.View), checkForbidding(in.View, in.Private)); err != nil {
		return nil, err
	}
	how := search.Settings{
		Bits: in.Description.Bits, Width: s.Width, Beam: s.Beam, AllPairs: s.HideTopology, Paillier: s.Shares == algorithm.PaillierShares,
	}
	if s.RevealTotal {
		how.Original, how.OriginalPrivate = in.Merged, in.Private
	}
	comparator := comparatorOf(len(in.View.Public.Parties), how.Bits, s)
	begin := func(agent party.Port) (_ searcher, err error) {
		if in.View.Public.PrivateSpan > 0 && !s.HideTopology {
			if how.Announced, err = announce(agent, s, in.View, in.Private); err != nil {
				return nil, err
			}
		}
		return search.New(in.View, costs, how), nil
	}
	return program{begin: begin, comparator: comparator, paillier: how.Paillier}, nil
}

// Bench returns one party's side of a run that only compares, and its bits. Zero bits mean those
// of the paper's Table 1.
func Bench(s algorithm.Settings, parties, self, bits int, comparisons int64) (party.Program, int, error) {
	c, err := comparatorFor(dcop.Public{Parties: make([]string, parties), Infinity: dcop.Cost(parties*(parties-1)/2*100 + 1)}, s)
	c.Bits = cmp.Or(bits, c.Bits)
	b := search.Bench{Parties: parties, Self: self, Bits: c.Bits, Width: s.Width, Comparisons: comparisons}
	begin := func(party.Port) (searcher, error) { return b, nil }
	return program{begin: begin, comparator: c, comparisons: comparisons}, c.Bits, cmp.Or(err, c.Validate())
}
