package actors

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"go.uber.org/goleak"

	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

var baselines = []Algorithm{SyncBB, PSyncBB}

func with(algorithm Algorithm) Options { return Options{Protocol: Protocol{Algorithm: algorithm}} }

// deepProblem has enough levels for P-SyncBB to compare, and few parties, whose keys take long.
func deepProblem(random *rand.Rand) *dcop.Problem {
	for {
		if p := generalProblem(random); len(p.Variables) >= 6 && len(p.Agents) <= 4 {
			if _, feasible := bruteForce(p); feasible {
				return p
			}
		}
	}
}

func TestBaselinesEqualBruteForce(t *testing.T) {
	defer goleak.VerifyNone(t)
	for i, c := range []struct {
		algorithm Algorithm
		generate  func(*rand.Rand) *dcop.Problem
		runs      int
	}{{SyncBB, binaryProblem, 150}, {SyncBB, generalProblem, 300}, {PSyncBB, generalProblem, 10}, {PSyncBB, deepProblem, 10}} {
		for seed := range runs(c.runs) {
			t.Run(fmt.Sprint(c.algorithm, i, "-", seed), func(t *testing.T) {
				p, network := c.generate(rand.New(rand.NewPCG(seed, 2))), newShuffler(seed)
				defer network.close()
				options := with(c.algorithm)
				options.Bounds, options.Order = []Bounds{LocalBounds, NoBounds}[seed%2], []Order{FileOrder, DegreeOrder}[seed/2%2]
				result, err := solve(t.Context(), p, options, network.hooks())
				wantOptimum(t, p, result, err)
			})
		}
	}
}

func TestPSyncBBSendsNoCostAndNoCiphertextTwice(t *testing.T) {
	p, network := denseProblem(6, 3), newShuffler(1)
	defer network.close()
	seen, answers, leaves := map[string]bool{}, map[bool]int64{}, int64(0)
	fresh := func(items ...[]byte) {
		for _, item := range items {
			if seen[string(item)] {
				t.Error("a masked number or a ciphertext was sent twice")
			}
			seen[string(item)] = true
		}
	}
	h := tap(func(_ *actor.ActorSystem, from, to int, m messages.Message) bool {
		open := false
		switch m := m.(type) {
		case *messages.OpenCPA:
			if open = m.GetCost() != 0 || m.GetBound() != 0 || (to == 0 && len(m.GetValues()) > 0); to == 0 {
				leaves++
			}
		case *messages.OpenBacktrack:
			open = m.GetBound() != 0
		case *messages.Decision:
			open = len(m.GetValues()) > 0 || m.GetImprovements() != 0
			fresh(m.GetSealed()...)
		case *messages.SealedValues:
			fresh(m.GetSealed()...)
		case *messages.MaskedOperand:
			open = to != 1
			fresh(m.GetValue())
		case *messages.BoundQuery:
			fresh(m.GetScale(), m.GetMask())
		case *messages.RunningSum:
			if from == int(m.GetLevel())%6 {
				fresh(m.GetValue())
			}
		case *messages.BoundAnswer:
			answers[m.GetBelow()]++
		case *messages.Hello, *messages.Summand, *messages.SealingKey, *messages.Complete:
		default:
			open = true
		}
		if open {
			t.Errorf("party %d sent party %d a %T that it should not", from, to, m)
		}
		return true
	}).then(network.hooks())
	result, err := solve(t.Context(), p, with(PSyncBB), h)
	wantOptimum(t, p, result, err)
	if s := result.Stats; answers[true] == 0 || answers[false] == 0 || s.Comparisons != answers[true]+answers[false]+leaves || s.Offline == 0 {
		t.Errorf("answers %v and %d full assignments, but %+v", answers, leaves, s)
	}
}

// Only equal values are feasible, so parts of two assignments would be an infeasible one.
func TestStoppedBaselineGivesOneAssignment(t *testing.T) {
	defer goleak.VerifyNone(t)
	const size = 200
	p := withAgents(3)
	for v := range 3 {
		addVariable(p, v, size)
		if i := -1; v > 0 {
			addConstraint(p, []int{v - 1, v}, func() dcop.Cost {
				if i++; i/size != i%size {
					return dcop.Forbidden
				}
				return dcop.Cost(size*size - i)
			})
		}
	}
	for algorithm, count := range map[Algorithm]int{SyncBB: 40, PSyncBB: 4} {
		stopped := 0
		for seed := range uint64(count) {
			ctx, cancel := context.WithCancel(t.Context())
			network, left := newShuffler(seed), 30+seed
			h := tap(func(*actor.ActorSystem, int, int, messages.Message) bool {
				if left--; left == 0 {
					cancel()
				}
				return true
			}).then(network.hooks())
			result, err := solve(ctx, p, with(algorithm), h)
			cancel()
			network.close()
			if err != nil || (result.Assignment != nil) != (result.Stats.Improvements > 0) {
				t.Fatalf("%s, seed %d: %+v, %v", algorithm, seed, result, err)
			}
			if result.Assignment == nil {
				continue
			}
			if _, feasible := p.Evaluate(result.Assignment); !feasible {
				t.Fatalf("%s, seed %d: the mixed assignment %v", algorithm, seed, result.Assignment)
			}
			if result.Status == Stopped {
				stopped++
			}
		}
		if stopped == 0 {
			t.Errorf("%s: no run was stopped with an assignment", algorithm)
		}
	}
}

// A party that owns every level never waits for a message, and must still hear of the timeout.
func TestBaselineTimesOutWithinOneParty(t *testing.T) {
	defer goleak.VerifyNone(t)
	p := denseProblem(30, 8)
	for v := range p.Variables {
		p.Variables[v].Agent = 1
	}
	p.Agents = p.Agents[:2]
	for _, algorithm := range baselines {
		ctx, cancel := context.WithCancel(t.Context())
		options := with(algorithm)
		options.Progress = func(progress Progress) {
			if progress.Improvements > 0 {
				cancel()
			}
		}
		result, err := Solve(ctx, p, options)
		cancel()
		if err != nil || result.Status != Stopped || result.Assignment == nil {
			t.Errorf("%s: got %+v, %v", algorithm, result, err)
		}
		ctx, cancel = context.WithTimeout(t.Context(), time.Nanosecond)
		result, err = Solve(ctx, p, with(algorithm))
		cancel()
		if err != nil || result.Status != TimedOut {
			t.Errorf("%s, at once: got %+v, %v", algorithm, result, err)
		}
	}
}

func TestFailedPartyEndsABaseline(t *testing.T) {
	defer goleak.VerifyNone(t)
	h := tap(func(system *actor.ActorSystem, _, _ int, m messages.Message) bool {
		if _, ok := m.(*messages.OpenBacktrack); ok {
			system.Root.Stop(system.NewLocalPID("run/party-2"))
		}
		return true
	})
	if _, err := solve(t.Context(), denseProblem(8, 6), with(SyncBB), h); err == nil || !strings.Contains(err.Error(), `party "a2"`) {
		t.Errorf("got %v, want an error that names a2", err)
	}
}

func TestBaselinesRefuseWhatTheyCannotTake(t *testing.T) {
	for _, algorithm := range baselines {
		for want, options := range map[string]Options{
			"leave out the threshold":          {Protocol: Protocol{Threshold: 2}},
			"cannot hide the topology":         {Protocol: Protocol{HideTopology: true}},
			"no shares, circuit or comparator": {Protocol: Protocol{Shares: PaillierShares}},
			"leave out the beam":               {Protocol: Protocol{Beam: 4}},
			"leave out the width":              {Protocol: Protocol{Width: 2}},
			"cannot reveal the total":          {Protocol: Protocol{RevealTotal: true}},
			"leave out the state directory":    {StateDir: t.TempDir()},
		} {
			options.Algorithm = algorithm
			_, solving := Solve(t.Context(), denseProblem(5, 2), options)
			_, describing := Describe(denseProblem(5, 2), options)
			for _, err := range []error{solving, describing} {
				if refused := new(OptionError); !errors.As(err, &refused) || !strings.Contains(err.Error(), want) {
					t.Errorf("%s: got %v, want %q", algorithm, err, want)
				}
			}
		}
	}
}
