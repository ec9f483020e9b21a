package main

import (
	"slices"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/twin"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// The twin knows each node's values, so here a reading must be right in its very place.
func TestARulerReadsEntriesFromTheBitsAlone(t *testing.T) {
	const problems = 20
	for i, atLeast := range []int{1, problems * side * side / 2} {
		r, count := rulers[i], 0
		for seed := range uint64(problems) {
			p, err := r.problem(seed)
			must(t, err)
			shown, err := simulated(p, seed)
			must(t, err)
			views, err := p.Views(nil)
			must(t, err)
			truth, err := twin.Search(views, twin.Settings{Width: defaults.width, LocalBounds: true}, prg.NewKey([prg.SeedSize]byte{}).Stream(seed))
			must(t, err)
			table, nodes := p.Constraints[0].Costs, truth.Tree.Nodes
			for at, got := range r.read(shown) {
				if want := table[nodes[nodes[at].Parent].Value*side+nodes[at].Value] - slices.Min(table); got != want {
					t.Errorf("%s, seed %d: read %d at node %d, which has %d", r.name, seed, got, at, want)
				}
				count++
			}
		}
		if count < atLeast {
			t.Errorf("%s: read %d entries of %d tables, want %d or more", r.name, count, problems, atLeast)
		}
	}
}

// How much one run shows depends on its secret orders, so this goes on until it has a table's worth.
func TestARulerReadsEntriesInARealRun(t *testing.T) {
	for seed, read := uint64(0), 0; read < side*side; seed++ {
		got, err := rulers[1].measure(live(actors.Protocol{Comparator: actors.SharedComparator}), seed, 1)
		must(t, err)
		if read += got.read; got.wrong > 0 || seed == 20 {
			t.Fatalf("seed %d gave %+v, and %d were read in all", seed, got, read)
		}
	}
}

func TestARulerReadsNothingFromElimination(t *testing.T) {
	const problems = 3
	for _, r := range rulers {
		got, err := r.measure(live(actors.Protocol{Algorithm: actors.Elimination}), 1, problems)
		must(t, err)
		if got != (tally{entries: problems * side * side}) {
			t.Errorf("%s: got %+v", r.name, got)
		}
	}
}

func TestWrongReadingsAreCounted(t *testing.T) {
	table := [][]dcop.Cost{{10, 12, 15}, {11, 17, 19}}
	for want, read := range [][][]dcop.Cost{{{9, 1}, {5, 2}}, {{9, 9}, {5}}, {{1, 2}, {3}}} {
		if got := misses(read, table, 10); got != want {
			t.Errorf("%v has %d misses, want %d", read, got, want)
		}
	}
}
