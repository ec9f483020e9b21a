package elimination

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious/oblivioustest"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/number"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
)

var committee = oblivious.Committee{Parties: 3, Threshold: 1}

func onPublicGraph(e *secret.Engine, c oblivioustest.Case) oblivious.Answer {
	_, order, tasks := survey(c.Public, true, committee, c.Scopes)
	p := newPlan(c.Public, true, order, tasks)
	var inputs []secret.Bits
	for party, s := range p.scripts {
		input, _ := s.input(c.Public, true, c.Tables[party])
		if len(input) != p.lanes()[party] {
			panic("an input has the wrong length")
		}
		inputs = append(inputs, e.Public(input))
	}
	return p.solve(e, inputs)
}

func onHiddenGraph(padding int) func(*secret.Engine, oblivioustest.Case) oblivious.Answer {
	return func(e *secret.Engine, c oblivioustest.Case) oblivious.Answer {
		h := hidden{Padded: oblivious.Pad(c.Public, true)}
		var inputs []secret.Bits
		for party, tables := range c.Tables {
			inputs = append(inputs, e.Public(h.Input(party, tables)))
		}
		g := h.Unpack(e, inputs)
		order := orderInSecret(e, len(h.Levels), g.Edges)
		width := int(number.Read(e.Concat(order.width...).Share()))
		var scopes [][]int
		for _, scope := range c.Scopes {
			scopes = append(scopes, oblivious.Unmarked(c.Public, scope))
		}
		if plain := plainWidth(len(h.Levels), scopes); width != plain {
			panic(fmt.Sprintf("the width is %d, and %d in the clear", width, plain))
		}
		return h.withWidth(width+padding).solve(e, g, order)
	}
}

func wantOptimum(t *testing.T, p *dcop.Problem, seed uint64, circuit func(*secret.Engine, oblivioustest.Case) oblivious.Answer) {
	t.Helper()
	got, total := oblivioustest.Solve(t, p, seed, circuit)
	best, err := p.SolvePlain(t.Context())
	if err != nil || (got == nil) != (best == nil) {
		t.Fatalf("seed %d: got %v, want %v: %v", seed, got, best, err)
	}
	want, _ := p.Evaluate(best)
	if cost, feasible := p.Evaluate(got); best != nil && (!feasible || cost != want || total != want) {
		t.Fatalf("seed %d: got cost %d and total %d (feasible: %t), want %d", seed, cost, total, feasible, want)
	}
}

func TestClearCircuitsEqualThePlainSolver(t *testing.T) {
	for seed := range uint64(600) {
		random := rand.New(rand.NewPCG(seed, 0))
		wantOptimum(t, oblivioustest.Problem(random, 5), seed, onPublicGraph)
		wantOptimum(t, oblivioustest.Problem(random, 2), seed, onHiddenGraph(int(seed%3/2)))
	}
}

func TestPrivateTablesEqualThePlainSolver(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 1))
		wantOptimum(t, oblivioustest.WithHolders(random, oblivioustest.Problem(random, 4), true), seed, onPublicGraph)
		wantOptimum(t, oblivioustest.WithHolders(random, oblivioustest.Problem(random, 2), false), seed, onHiddenGraph(int(seed%3/2)))
	}
}

func TestLargeBucketsAreSliced(t *testing.T) {
	for seed, sizes := range [][]int{{7, 6, 7, 5, 7, 7, 6, 7}, {3, 300, 290}, {2, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3}} {
		p := oblivioustest.Dense(rand.New(rand.NewPCG(uint64(seed), 0)), sizes...)
		wantOptimum(t, p, uint64(seed), onPublicGraph)
		if slices.Max(sizes) == 3 {
			wantOptimum(t, p, uint64(seed), onHiddenGraph(0))
		}
	}
}

// All values tie, in a bucket that its owner knows and in one that nobody does.
func TestPrivacyTiesAreFair(t *testing.T) {
	const runs = 900
	p := oblivioustest.Dense(rand.New(rand.NewPCG(1, 0)), 3, 3)
	for _, c := range p.Constraints {
		clear(c.Costs)
	}
	for name, circuit := range map[string]func(*secret.Engine, oblivioustest.Case) oblivious.Answer{"public": onPublicGraph, "hidden": onHiddenGraph(0)} {
		var seen [3][3]int
		for seed := range uint64(runs) {
			values, _ := oblivioustest.Solve(t, p, seed, circuit)
			seen[values[0]][values[1]]++
		}
		if counts := slices.Concat(seen[0][:], seen[1][:], seen[2][:]); slices.Min(counts) < runs/9*2/3 || slices.Max(counts) > runs/9*4/3 {
			t.Errorf("leak: on a %s graph, nine equal assignments came %v times", name, counts)
		}
	}
}

func TestAnOwnerEliminatesWhatItKnows(t *testing.T) {
	// Party 0 has a triangle, which hangs on party 1's variable.
	public := &dcop.Public{Parties: []string{"a", "b"}, Levels: []dcop.Level{{Size: 2}, {Size: 2}, {Size: 2}, {Owner: 1, Size: 2}}}
	tasks := assign(public, [][]int{{0, 1}, {0, 2}, {1, 2}, {2, 3}, {0}, {1}, {2}, {3}}, []int{0, 1, 2, 3})
	if !slices.Equal(tasks[0].local, []int{0, 1, 2}) || len(tasks[1].local) != 0 || len(tasks[1].held) != 1 {
		t.Errorf("got %v", tasks)
	}
	// After party 1's variable, party 0 no longer knows its own buckets.
	if tasks = assign(public, [][]int{{0, 1}, {1, 2}, {0, 3}, {0}, {1}, {2}, {3}}, []int{3, 0, 1, 2}); len(tasks[0].local) != 0 {
		t.Errorf("got %v", tasks)
	}
}
