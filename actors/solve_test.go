package actors

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"go.uber.org/goleak"

	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

func runs(full int) uint64 {
	if testing.Short() {
		return uint64(full / 10)
	}
	return uint64(full)
}

func randomProtocol(random *rand.Rand, p *dcop.Problem) Protocol {
	method := []Protocol{{}, {Comparator: SharedComparator}, {Circuit: AdderCircuit}}[random.IntN(3)]
	binary := !slices.ContainsFunc(p.Constraints, func(c dcop.Constraint) bool { return len(c.Scope) > 2 })
	return Protocol{
		Beam: []int{0, 0, 1, 5}[random.IntN(4)], Comparator: method.Comparator, Circuit: method.Circuit, HideTopology: binary && random.IntN(4) == 0,
		Threshold: random.IntN(1 + (max(3, len(p.Agents))-1)/2),
		Width:     []int{0, 1, 2, 7}[random.IntN(4)],
		Bounds:    []Bounds{LocalBounds, NoBounds}[random.IntN(2)],
	}
}

func TestEqualsBruteForceInAnyMessageOrder(t *testing.T) {
	for name, generate := range map[string]func(*rand.Rand) *dcop.Problem{"binary": binaryProblem, "general": generalProblem} {
		for seed := range runs(150) {
			t.Run(fmt.Sprint(name, seed), func(t *testing.T) {
				random := rand.New(rand.NewPCG(seed, 1))
				p := generate(random)
				network := newShuffler(seed)
				defer network.close()
				options := Options{Protocol: randomProtocol(random, p), PaperBound: seed%5 == 0}
				if seed%2 == 1 && !options.HideTopology {
					options.Order = DegreeOrder
				}
				result, err := solve(t.Context(), p, options, network.hooks())
				wantOptimum(t, p, result, err)
			})
		}
	}
}

// A round of these is over the size of one message.
func TestLargeTables(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	p := withAgents(3)
	for agent, size := range []int{700, 2, 600} {
		addVariable(p, agent, size)
	}
	addConstraint(p, []int{0, 2}, func() dcop.Cost { return dcop.Cost(random.Int64N(1 << 40)) })
	addConstraint(p, []int{0}, func() dcop.Cost { return dcop.Cost(random.Int64N(1 << 40)) })
	result, err := Solve(t.Context(), p, Options{})
	wantOptimum(t, p, result, err)
}

func TestKilledGarblersAreReplaced(t *testing.T) {
	defer goleak.VerifyNone(t)
	p := denseProblem(7, 4)
	var (
		victims            = map[uint64]int{1: 3, 3: 0, 4: 6, 7: 1} // by batch, the party
		ordered, committed = map[uint64]int{}, map[uint64]bool{}
		retired, killed    = map[uint64]bool{}, map[uint64]bool{}
		keys               = map[[16]byte]bool{}
	)
	h := tap(func(system *actor.ActorSystem, from, to int, m messages.Message) bool {
		switch m := m.(type) {
		case *messages.GarbleStep:
			if victim, ok := victims[m.GetBatch()]; ok && victim == from && m.GetPhase() == messages.Phase_PHASE_PRODUCT_PART && !killed[m.GetBatch()] {
				killed[m.GetBatch()] = true
				system.Root.Stop(system.NewLocalPID(fmt.Sprintf("run/party-%d/offline/garbler-%d", from, m.GetBatch())))
			}
		case *messages.BatchOrder:
			if to == 1 {
				ordered[m.GetBatch()]++
			}
		case *messages.BatchCommit:
			committed[m.GetBatch()] = true
		case *messages.BatchRetire:
			retired[m.GetBatch()] = true
		case *messages.CompareStep:
			// A circuit that was used twice would repeat about half of its input keys.
			for at := 0; m.GetPhase() == messages.Phase_PHASE_INPUT_KEYS && at < len(m.GetData()); at += 16 {
				key := [16]byte(m.GetData()[at:])
				if keys[key] {
					t.Error("an input key was sent twice")
				}
				keys[key] = true
			}
		}
		return true
	})
	result, err := solve(t.Context(), p, Options{}, h)
	wantOptimum(t, p, result, err)
	for batch := range victims {
		if !retired[batch] || committed[batch] || ordered[batch] != 1 {
			t.Errorf("batch %d: retired %t, committed %t, ordered %d times", batch, retired[batch], committed[batch], ordered[batch])
		}
	}
	if want := result.Stats.Comparisons * int64(result.Stats.Bits*result.Stats.Threshold); int64(len(keys)) != want {
		t.Errorf("saw %d input keys, want %d", len(keys), want)
	}
}

func TestFailedActorEndsTheRun(t *testing.T) {
	for _, name := range []string{"", "/comparator", "/offline", "/offline/circuits", "/offline/transfers"} {
		h := tap(func(system *actor.ActorSystem, from, _ int, m messages.Message) bool {
			if _, ok := m.(*messages.NewOptimumFound); ok {
				system.Root.Stop(system.NewLocalPID("run/party-2" + name))
			}
			return true
		})
		if _, err := solve(t.Context(), denseProblem(6, 5), Options{}, h); err == nil || !strings.Contains(err.Error(), `party "a2"`) {
			t.Errorf("party-2%s: got %v, want an error that names a2", name, err)
		}
		goleak.VerifyNone(t)
	}
}

func TestLostMessageEndsTheRun(t *testing.T) {
	defer goleak.VerifyNone(t)
	h := tap(func(_ *actor.ActorSystem, from, to int, m messages.Message) bool {
		return from != 1 || to != 0 || m.GetHeader().GetStep() != 3 // the first after the greeting
	})
	if _, err := solve(t.Context(), denseProblem(4, 3), Options{}, h); err == nil || !strings.Contains(err.Error(), "no longer arrive") {
		t.Fatalf("got %v, want lost messages", err)
	}
}

// The only feasible assignments give all variables one value, so parties that disagreed on
// the newest optimum would give an infeasible one.
func TestStopGivesOneOptimumAtAnyMoment(t *testing.T) {
	defer goleak.VerifyNone(t)
	const size = 30
	p := withAgents(4)
	for v := range 4 {
		addVariable(p, v, size)
		if i := -1; v > 0 {
			addConstraint(p, []int{v - 1, v}, func() dcop.Cost {
				if i++; i/size != i%size {
					return dcop.Forbidden
				}
				return dcop.Cost(i)
			})
		}
	}
	found := 0
	for seed := range runs(60) {
		ctx, cancel := context.WithCancel(t.Context())
		network, left := newShuffler(seed), 1+seed%2
		h := tap(func(_ *actor.ActorSystem, _, to int, m messages.Message) bool {
			if _, ok := m.(*messages.NewOptimumFound); ok && to == 0 {
				if left--; left == 0 {
					cancel()
				}
			}
			return true
		}).then(network.hooks())
		result, err := solve(ctx, p, Options{Protocol: Protocol{Bounds: NoBounds}}, h)
		cancel()
		network.close()
		if err != nil {
			t.Fatal(err)
		}
		if _, feasible := p.Evaluate(result.Assignment); !feasible {
			t.Fatalf("seed %d: %s with the mixed assignment %v", seed, result.Status, result.Assignment)
		}
		if result.Status == Stopped {
			found++
		}
	}
	if found == 0 {
		t.Error("no run was stopped")
	}
}

func TestTimeout(t *testing.T) {
	defer goleak.VerifyNone(t)
	for _, limit := range []time.Duration{0, 300 * time.Millisecond} {
		ctx, cancel := context.WithTimeout(t.Context(), limit)
		result, err := Solve(ctx, denseProblem(12, 8), Options{})
		cancel()
		if err != nil || result.Status != TimedOut || (result.Assignment != nil) != (result.Stats.Improvements > 0) {
			t.Fatalf("after %s: got %+v, %v", limit, result, err)
		}
	}
}

func TestRefusedSettings(t *testing.T) {
	wide := withAgents(1)
	addVariable(wide, 0, 3)
	wide.Constraints = []dcop.Constraint{{Name: "c", Scope: []int{0}, Costs: []dcop.Cost{-(1<<62 - 1), 1<<62 - 1, dcop.Forbidden}}}
	for want, run := range map[string]struct {
		problem  *dcop.Problem
		protocol Protocol
	}{
		"threshold 2 is out of range": {denseProblem(4, 2), Protocol{Threshold: 2}},
		"width -1 is out of range":    {denseProblem(4, 2), Protocol{Width: -1}},
		"over the limit of 64":        {wide, Protocol{}},
	} {
		var refused *OptionError
		if _, err := Solve(t.Context(), run.problem, Options{Protocol: run.protocol}); !errors.As(err, &refused) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestBenchUsesThePapersWidths(t *testing.T) {
	defer goleak.VerifyNone(t)
	for parties, bits := range map[int]int{5: 11, 7: 13, 9: 13, 11: 14, 13: 14, 15: 15, 17: 15, 19: 16} {
		stats, err := Bench(t.Context(), BenchOptions{Parties: parties, Comparisons: 300, Protocol: Protocol{Width: 200}})
		if err != nil || stats.Bits != bits || stats.Comparisons != 300 || stats.Rounds != 2 {
			t.Errorf("%d parties: got %+v, %v; want %d bits", parties, stats, err, bits)
		}
	}
}
