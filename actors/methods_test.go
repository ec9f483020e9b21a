package actors

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

func TestPaillierSharesEqualBruteForce(t *testing.T) {
	defer goleak.VerifyNone(t)
	for seed := range max(1, runs(9)) {
		method := []Protocol{{Circuit: AdderCircuit}, {}, {Comparator: SharedComparator}}[seed%3]
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 2))
			// Each encryption takes milliseconds, so only small problems will do.
			p := generalProblem(random)
			for len(p.Variables) < 3 || len(p.Variables) > 4 || len(p.Agents) < 2 || len(p.Constraints) < 3 ||
				slices.ContainsFunc(p.Constraints, func(c dcop.Constraint) bool { return len(c.Scope) > 2 }) {
				p = generalProblem(random)
			}
			network := newShuffler(seed)
			defer network.close()
			method.Shares, method.RevealTotal, method.Width = PaillierShares, seed%2 == 0, int(seed%2)
			result, err := solve(t.Context(), p, Options{Protocol: method}, network.hooks())
			wantOptimum(t, p, result, err)
		})
	}
}

func TestPaperOptionsGiveTheWidthsOfTableOne(t *testing.T) {
	for agents, bits := range map[int]int{5: 11, 7: 13, 9: 13, 11: 14, 13: 14, 15: 15, 17: 15, 19: 16} {
		for _, family := range []string{"random", "coloring", "scalefree"} {
			p, err := dcop.Generate(dcop.GenerateOptions{Family: family, Agents: agents, Seed: 1})
			if err != nil {
				t.Fatal(err)
			}
			if stats, err := Describe(p, PaperOptions()); err != nil || stats.Bits != bits {
				t.Errorf("%s, %d agents: got %d bits, %v; want %d", family, agents, stats.Bits, err, bits)
			}
		}
	}
}

func TestMethodsRefuseWhatTheyCannotTake(t *testing.T) {
	p := denseProblem(3, 2)
	addConstraint(p, []int{0, 1, 2}, func() dcop.Cost { return 1 })
	for want, options := range map[string]Options{
		"Paillier shares take at most 2": PaperOptions(),
		"hidden only with at most 2":     {Protocol: Protocol{HideTopology: true}},
		"order by degree":                {Protocol: Protocol{HideTopology: true}, Order: DegreeOrder},
		"garbles no circuit":             {Protocol: Protocol{Comparator: SharedComparator, Circuit: AdderCircuit}},
		`shares "rsa" is unknown`:        {Protocol: Protocol{Shares: "rsa"}},
	} {
		var refused *OptionError
		if _, err := Solve(t.Context(), p, options); !errors.As(err, &refused) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// A chain of dependent work is longer than no work, and no longer than all of it.
func TestSimulatedTimeIsPartOfTheWork(t *testing.T) {
	for _, simulate := range []bool{false, true} {
		result, err := Solve(t.Context(), denseProblem(5, 4), Options{Protocol: Protocol{Simulate: simulate}})
		if err != nil {
			t.Fatal(err)
		}
		s := result.Stats
		if (s.SimulatedOnline > 0) != simulate || (s.SimulatedOffline > 0) != simulate || s.SimulatedOnline > s.Online || s.SimulatedOffline > s.Offline {
			t.Errorf("simulate %t: got %+v", simulate, s)
		}
	}
}
