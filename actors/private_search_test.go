package actors

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// This file tests private tables in the branch and bound algorithms.

// withHolders gives most constraints a holder, and some a private copy at each of two. allowed may rule a holder out.
func withHolders(random *rand.Rand, p *dcop.Problem, allowed func(p *dcop.Problem, holder int, scope []int) bool) *dcop.Problem {
	give := func(c *dcop.Constraint) {
		holder := random.IntN(len(p.Agents))
		if random.IntN(3) > 0 {
			holder = p.Variables[c.Scope[random.IntN(len(c.Scope))]].Agent
		}
		if allowed == nil || allowed(p, holder, c.Scope) {
			c.Holder = &holder
		}
	}
	for i, c := range p.Constraints {
		if random.IntN(4) > 0 {
			give(&p.Constraints[i])
			continue
		}
		for range 2 {
			addTable(p, c.Scope, slices.Clone(c.Costs))
			twin := &p.Constraints[len(p.Constraints)-1]
			random.Shuffle(len(twin.Costs), func(i, j int) { twin.Costs[i], twin.Costs[j] = twin.Costs[j], twin.Costs[i] })
			give(twin)
		}
	}
	return p
}

// oneForeign allows the tables that a hidden graph and Paillier shares take.
func oneForeign(p *dcop.Problem, holder int, scope []int) bool {
	others := slices.DeleteFunc(slices.Clone(scope), func(v int) bool { return p.Variables[v].Agent == holder })
	return len(others) <= 1 && slices.ContainsFunc(p.Variables, func(v dcop.Variable) bool { return v.Agent == holder })
}

func withoutWideTables(p *dcop.Problem) *dcop.Problem {
	p.Constraints = slices.DeleteFunc(p.Constraints, func(c dcop.Constraint) bool { return len(c.Scope) > 2 })
	for i := range p.Constraints {
		p.Constraints[i].Name = fmt.Sprint("c", i)
	}
	return p
}

func addHeld(p *dcop.Problem, holder int, scope []int, costs []dcop.Cost) {
	addTable(p, scope, costs)
	p.Constraints[len(p.Constraints)-1].Holder = &holder
}

// wantOptimumAndTotal runs the parties in a random order of messages.
func wantOptimumAndTotal(t *testing.T, p *dcop.Problem, options Options, seed uint64) {
	t.Helper()
	network := newShuffler(seed)
	defer network.close()
	parties, order := mustSplit(t, p, options)
	for i := range parties {
		parties[i].Unchecked = seed%8 != 0
	}
	results := runTapped(t, parties, network.hooks())
	result, err := Merge(results, order)
	wantOptimum(t, p, result, err)
	if want, feasible := bruteForce(p); feasible && options.RevealTotal && *results[0].Total != want {
		t.Errorf("got the total %d, want %d", *results[0].Total, want)
	}
}

func TestSearchWithPrivateTablesEqualsBruteForce(t *testing.T) {
	for seed := range runs(90) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 7))
			p := []func(*rand.Rand) *dcop.Problem{generalProblem, generalProblem, binaryProblem}[random.IntN(3)](random)
			options := Options{Protocol: randomProtocol(random, p)}
			if options.HideTopology, options.RevealTotal = seed%3 == 0, random.IntN(2) == 0; options.HideTopology {
				withHolders(random, withoutWideTables(p), oneForeign)
			} else if withHolders(random, p, nil); seed%2 == 0 {
				options.Order = DegreeOrder
			}
			wantOptimumAndTotal(t, p, options, seed)
		})
	}
}

func TestPaillierSharesTakePrivateTables(t *testing.T) {
	p := denseProblem(3, 2)
	addHeld(p, 0, []int{0, 2}, []dcop.Cost{300, 0, 200, dcop.Forbidden})
	addHeld(p, 2, []int{0, 2}, []dcop.Cost{0, 150, 7, 9})
	addHeld(p, 2, []int{1}, []dcop.Cost{400, 0})
	wantOptimumAndTotal(t, p, Options{Protocol: Protocol{Shares: PaillierShares, RevealTotal: true}}, 1)
}

func TestBaselinesWithPrivateTablesEqualBruteForce(t *testing.T) {
	ownsLast := func(p *dcop.Problem, holder int, scope []int) bool {
		return p.Variables[slices.Max(scope)].Agent == holder
	}
	for seed := range runs(40) {
		random := rand.New(rand.NewPCG(seed, 8))
		options := Options{Protocol: Protocol{Algorithm: SyncBB, Bounds: []Bounds{LocalBounds, NoBounds}[seed%2]}}
		wantOptimumAndTotal(t, withHolders(random, generalProblem(random), nil), options, seed)
		if options.Algorithm = PSyncBB; seed%20 == 0 {
			wantOptimumAndTotal(t, withHolders(random, denseProblem(4, 2), ownsLast), options, seed)
		}
	}
}

// Each count of tables that forbid one value is tried, since a share that wraps looks cheap only at some.
func TestManyPrivateTablesForbidOneValue(t *testing.T) {
	const levels = 6
	p := withAgents(3)
	for v := range levels {
		addVariable(p, v%3, 1+v/(levels-1))
	}
	addTable(p, []int{levels - 1}, []dcop.Cost{0, 6})
	for count := range 3 << (levels - 1) {
		scope := slices.DeleteFunc(firstParties(levels), func(v int) bool { return v < levels-1 && count/3>>v&1 == 0 })
		if addHeld(p, count%3, scope, []dcop.Cost{dcop.Forbidden, 0}); count < 4 || count%16 == 15 {
			wantOptimumAndTotal(t, p, Options{Protocol: Protocol{Bounds: NoBounds}}, 1)
		}
	}
	parties, _ := mustSplit(t, p, Options{})
	parties[0].View.Public.TablesPerLevel--
	if c, err := parties[0].configure(); err != nil || c.Refusal == nil || !strings.Contains(c.Refusal.Error(), `forbid values end at variable "x5"`) {
		t.Errorf("got %v and %v with too low a bound", c.Refusal, err)
	}
}

func TestSearchWithPrivateTablesResumes(t *testing.T) {
	for seed := range uint64(4) {
		random := rand.New(rand.NewPCG(seed, 9))
		p := withHolders(random, denseProblem(5, 4), oneForeign)
		parties, order := mustSplit(t, p, Options{StateDir: t.TempDir(), Protocol: Protocol{HideTopology: seed%2 == 0, Bounds: NoBounds}})
		if first := record(t, parties, nil, 5+int(seed)); first.results[0].Status != Stopped {
			t.Fatalf("seed %d: the first attempt ended as %s", seed, first.results[0].Status)
		}
		result, err := Merge(record(t, parties, nil, 0).results, order)
		if wantOptimum(t, p, result, err); result.Stats.ResumedRounds == 0 {
			t.Errorf("seed %d: the run began anew", seed)
		}
	}
}

func TestSearchRefusesPrivateTablesByName(t *testing.T) {
	hidden := Protocol{HideTopology: true}
	for want, c := range map[string]struct {
		Protocol
		holder int
		scope  []int
	}{
		`"a0" on "x0", "x1", "x2" has more than 2`:         {hidden, 0, []int{0, 1, 2}},
		`"a0" on "x1", "x2" has no variable of`:            {hidden, 0, []int{1, 2}},
		`"a3" on "x1" belongs to a party with no variable`: {hidden, 3, []int{1}},
		`"a0" on "x1", "x2" has more than one variable`:    {Protocol{Shares: PaillierShares}, 0, []int{1, 2}},
		`"a0" on "x0", "x1" to the owner of "x1"`:          {Protocol{Algorithm: PSyncBB}, 0, []int{0, 1}},
	} {
		p := denseProblem(3, 2)
		p.Agents = append(p.Agents, "a3")
		addHeld(p, c.holder, c.scope, make([]dcop.Cost, 1<<len(c.scope)))
		var refused *OptionError
		if _, err := Solve(t.Context(), p, Options{Protocol: c.Protocol}); !errors.As(err, &refused) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAnAnnouncedScopeMustFit(t *testing.T) {
	for _, a := range []Algorithm{PCSyncBB, SyncBB} {
		for _, scope := range [][]int{{0}, {1, 3}} {
			p := denseProblem(3, 2)
			addHeld(p, 0, []int{1}, []dcop.Cost{1, 2})
			_, err := solve(t.Context(), p, Options{Protocol: Protocol{Algorithm: a}}, tap(func(_ *actor.ActorSystem, from, to int, m messages.Message) bool {
				if list, ok := m.(*messages.Scopes); ok && from == 0 && to == 1 {
					bad := party.PackScopes([][]int{scope})
					list.Arities, list.Levels = bad.GetArities(), bad.GetLevels()
				}
				return true
			}))
			if err == nil || !strings.Contains(err.Error(), `"a0"`) || !strings.Contains(err.Error(), "not the message") {
				t.Errorf("%s, scope %v: got %v", a, scope, err)
			}
		}
	}
}

// The holder checks its order of a neighbour's values. The neighbour sees only that someone objects.
func TestPrivacyHolderChecksValuesUnseen(t *testing.T) {
	parties := chainParties(t)
	for i := range parties {
		parties[i].View.Public.PrivateSpan, parties[i].Protocol.HideTopology = 10, true
	}
	parties[0].View.Private = []dcop.Table{{Scope: []int{0, 3}, Costs: []dcop.Cost{1, 2, 3, 4}}}
	parties[0].View.ValueNames = map[int][]string{3: {"late", "early"}}
	parties[3].View.ValueNames = map[int][]string{3: {"early", "late"}}
	results := runTapped(t, parties, hooks{})
	if err := results[0].Err; err == nil || !strings.Contains(err.Error(), `values of variable "x3" in different orders`) {
		t.Errorf("the holder got %v", err)
	}
	if err := results[3].Err; !errors.Is(err, party.ErrVeto) {
		t.Errorf("leak: the neighbour got %v", err)
	}
}

// With Paillier shares, rounds are narrow enough for a few tables to lower the width.
func TestPrivacyPublicValuesHideWhoHoldsATable(t *testing.T) {
	var published []string
	for _, holder := range []int{0, 2} {
		p := denseProblem(3, 16)
		addHeld(p, holder, []int{0, 2}, slices.Repeat([]dcop.Cost{dcop.Cost(9 + holder)}, 16*16))
		if holder == 0 {
			addHeld(p, 1, []int{1, 2}, make([]dcop.Cost, 16*16))
		}
		parties, _ := mustSplit(t, p, Options{Protocol: Protocol{HideTopology: true, Shares: PaillierShares}})
		published = append(published, fmt.Sprint(parties[1].View.Public, parties[1].Protocol))
	}
	if published[0] != published[1] {
		t.Errorf("leak: the public values differ: %q", published)
	}
}
