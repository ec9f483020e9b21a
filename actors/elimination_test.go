package actors

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
	"sync"
	"testing"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious/oblivioustest"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

func eliminating(p Protocol) Options {
	p.Algorithm = Elimination
	return Options{Protocol: p}
}

func TestEliminationEqualsBruteForceInAnyMessageOrder(t *testing.T) {
	seeds := uint64(200)
	if testing.Short() {
		seeds = 30
	}
	for seed := range seeds {
		random, protocol, arity := rand.New(rand.NewPCG(seed, 7)), Protocol{Threshold: int(seed % 2)}, 5
		if protocol.HideTopology = seed%3 == 0; protocol.HideTopology {
			arity = 2
		}
		p, network := oblivioustest.Problem(random, arity), newShuffler(seed)
		result, err := solve(t.Context(), p, eliminating(protocol), network.hooks())
		network.close()
		wantOptimum(t, p, result, err)
	}
}

// Thirteen parties take masks from the pool for every layer, in several batches.
func TestEliminationWithMasksAndTheTotal(t *testing.T) {
	p := oblivioustest.Dense(rand.New(rand.NewPCG(1, 1)), 3, 3, 3, 2, 3, 3, 3, 3, 3, 2, 2, 1, 1)
	p.Objective, p.Agents = dcop.Maximize, append(p.Agents, "guest")
	want, _ := bruteForce(p)
	parties, order := mustSplit(t, p, eliminating(Protocol{RevealTotal: true}))
	results := runTapped(t, parties, hooks{})
	result, err := Merge(results, order)
	wantOptimum(t, p, result, err)
	for _, r := range results {
		if r.Total == nil || *r.Total != want || r.Stats.AndGates != result.Stats.AndGates || r.Stats.GraphWidth != 10 {
			t.Errorf("party %d got %+v, want the total %d", r.Party, r, want)
		}
	}
	if e, err := Forecast(p, eliminating(Protocol{RevealTotal: true})); err != nil || e.AndGates != float64(result.Stats.AndGates) {
		t.Errorf("forecast %v gates, and ran %d: %v", e.AndGates, result.Stats.AndGates, err)
	}
}

func TestEveryPartyRefusesAGraphPastItsLimit(t *testing.T) {
	for want, spoil := range map[string]func(*Protocol){
		"for this graph of width 5, over the limit of 1 MiB": func(p *Protocol) { p.MaxMemory = 1 << 20 },
		"wider than the agreed max width of 4":               func(p *Protocol) { p.HideTopology, p.MaxWidth = true, 4 },
	} {
		p, options := denseProblem(6, 3), eliminating(Protocol{Threshold: 1})
		parties, _ := mustSplit(t, p, options)
		for i := range parties {
			spoil(&parties[i].Protocol)
		}
		spoil(&options.Protocol)
		_, err := Solve(t.Context(), p, options)
		failures := []error{err}
		for _, r := range runTapped(t, parties, hooks{}) {
			failures = append(failures, r.Err)
		}
		for i, err := range failures {
			if _, refused := errors.AsType[*OptionError](err); !refused || !strings.Contains(err.Error(), want) {
				t.Errorf("%d: got %v, want %q", i-1, err, want)
			}
		}
	}
}

// stopAt stops one party when the count-th message is sent.
func stopAt(count, party int) hooks {
	return tap(func(system *actor.ActorSystem, _, _ int, _ messages.Message) bool {
		if count--; count == 0 {
			system.Root.Send(system.NewLocalPID(fmt.Sprint("run/party-", party)), &Stop{})
		}
		return true
	})
}

func TestAStopGivesValuesToAllPartiesOrToNone(t *testing.T) {
	p, options := denseProblem(5, 2), eliminating(Protocol{Threshold: 1})
	whole, err := Solve(t.Context(), p, options)
	wantOptimum(t, p, whole, err)
	ends := map[Status]int{}
	for count := 1; count < int(whole.Stats.Messages)+60; count += 3 {
		parties, _ := mustSplit(t, p, options)
		results := runTapped(t, parties, stopAt(count, count%5))
		for _, r := range results {
			if r.Err != nil || r.Status != results[0].Status || (r.Values != nil) != (r.Status == Finished) {
				t.Fatalf("stopped at %d: party %d got %+v", count, r.Party, r)
			}
		}
		ends[results[0].Status]++
	}
	if ends[Stopped] == 0 || ends[Finished] == 0 {
		t.Errorf("the runs ended %v", ends)
	}
}

// The last party is still waiting for a vote when the leader says goodbye.
func TestAStopThatIsAlreadyWaitingStopsTheRun(t *testing.T) {
	parties, _ := mustSplit(t, denseProblem(5, 2), eliminating(Protocol{Threshold: 1}))
	var mu sync.Mutex
	var held []func()
	stopped := false
	slow := hooks{configure: func(_ *actor.ActorSystem, c *party.Config) {
		c.Network = func(from, to int, m messages.Message, deliver func()) {
			mu.Lock()
			defer mu.Unlock()
			if _, votes := m.(*messages.Summand); !stopped && from == 3 && to == 4 && (votes || held != nil) {
				held = append(held, deliver)
				return
			}
			deliver()
			if _, stops := m.(*messages.Stop); stops && from == 0 && to == 4 {
				for _, deliver := range held {
					deliver()
				}
				stopped = true
			}
		}
	}}
	for _, r := range runTapped(t, parties, stopAt(21, 0).then(slow)) {
		if r.Err != nil || r.Status != Stopped {
			t.Errorf("party %d got %+v", r.Party, r)
		}
	}
}

// Every assignment ties, so a run that began afresh would almost surely give another.
func TestARunThatBreaksWhileOpeningOpensTheSameAgain(t *testing.T) {
	p := withAgents(4)
	for v := range 24 {
		addVariable(p, v%4, 4)
	}
	options := eliminating(Protocol{})
	options.StateDir = t.TempDir()
	parties, order := mustSplit(t, p, options)
	cut := false
	first := runTapped(t, parties, tap(func(system *actor.ActorSystem, from, to int, m messages.Message) bool {
		// The guest dies with its values unread, once the others have all that they need.
		if _, done := m.(*messages.Complete); done && from == 1 && to == 3 {
			system.Root.Stop(system.NewLocalPID("run/party-3"))
		}
		if step, ok := m.(*messages.BitsStep); ok && to == 3 && len(step.GetData()) > 1 {
			cut = true
		}
		return to != 3 || !cut
	}))
	if first[3].Err == nil || first[1].Values == nil {
		t.Fatalf("got %+v and %+v", first[1], first[3])
	}
	second := runTapped(t, parties, hooks{})
	if result, err := Merge(second, order); err != nil || result.Status != Finished || !reflect.DeepEqual(second[1].Values, first[1].Values) {
		t.Errorf("got %v, and then %v: %v", first[1].Values, second[1].Values, err)
	}
}

func TestATimeoutGivesNoAssignment(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	options := eliminating(Protocol{})
	options.Progress = func(p Progress) {
		if p.Total > 0 {
			cancel()
		}
	}
	defer cancel()
	if result, err := Solve(ctx, denseProblem(14, 3), options); err != nil || result.Status != Stopped || result.Assignment != nil {
		t.Errorf("got %+v, %v", result, err)
	}
}
