package search

import (
	"slices"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithms/bounds"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/costs"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/run"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/twin"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// lonePort serves a party that owns every level. Its shares are the costs, and it has no peer to talk to.
type lonePort struct {
	Port
	bits []bool
}

func (p *lonePort) Compare(shares []uint64, _ int) ([]bool, error) {
	for _, share := range shares {
		p.bits = append(p.bits, int64(share) < 0)
	}
	return p.bits[len(p.bits)-len(shares):], nil
}

func (*lonePort) Farewell(bool, func(int, messages.Message) error) error { return nil }

func (*lonePort) Journal() run.Journal { return nil }
func (*lonePort) Progress(run.Counts)  {}

func countsOf(t twin.Transcript) run.Counts {
	return run.Counts{Comparisons: int64(len(t.Bits)), Rounds: int64(t.Rounds), Optima: int64(t.Optima)}
}

func TestTheTwinMakesTheSearchsComparisons(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	key := prg.NewKey([prg.SeedSize]byte{})
	for seed := range uint64(96) {
		family := []string{"random", "coloring", "scalefree"}[seed%3]
		settings := []Settings{{Width: 1}, {Width: 1024}, {Width: 1024, Beam: 32}, {Width: 20, Beam: 5}}[seed/3%4]
		settings.Bits = 64
		localBounds := seed/12%2 == 0
		p, err := dcop.Generate(dcop.GenerateOptions{Family: family, Seed: seed, Agents: 6})
		must(err)
		views, err := p.Views(nil)
		must(err)
		traced, err := twin.Search(views, twin.Settings{Width: settings.Width, Beam: settings.Beam, LocalBounds: localBounds}, key.Stream(seed))
		must(err)

		p.Agents = p.Agents[:1]
		for i := range p.Variables {
			p.Variables[i].Agent = 0
		}
		views, err = p.Views(nil)
		must(err)
		merged, err := costs.Merge(views[0])
		must(err)
		prepared, err := bounds.Prepare(views[0], merged, nil, localBounds)
		must(err)
		port := &lonePort{}
		outcome, err := New(views[0], prepared, settings).Run(port, key.Stream(seed))
		must(err)

		if !slices.Equal(traced.Bits, port.bits) || countsOf(traced) != outcome.Counts {
			t.Errorf("seed %d: the bits differ; traced %+v, searched %+v", seed, countsOf(traced), outcome.Counts)
		}
		for n := traced.Tree.Nodes[traced.Tree.Best]; n.Level >= 0; n = traced.Tree.Nodes[n.Parent] {
			if n.Value != outcome.Values[n.Level] {
				t.Errorf("seed %d: the values at level %d differ", seed, n.Level)
			}
		}
	}
}
