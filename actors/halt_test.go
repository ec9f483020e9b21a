package actors

import (
	"context"
	"maps"
	"testing"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// No goodbye arrives, so only a halt can end this run. It comes just as an optimum is announced to some parties.
func TestManyPartiesAreHaltedWithOneAssignment(t *testing.T) {
	p := withAgents(fewParties + 1)
	for v := range p.Agents {
		addVariable(p, v, 2)
		addTable(p, []int{v}, []dcop.Cost{0, 1})
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	optima := 0
	result, err := solve(ctx, p, Options{Protocol: Protocol{Threshold: 1, Bounds: NoBounds}},
		tap(func(_ *actor.ActorSystem, _, to int, m messages.Message) bool {
			if _, ok := m.(*messages.NewOptimumFound); ok && to == fewParties/2 {
				if optima++; optima == 2 {
					cancel()
				}
			}
			return optima < 2
		}))
	if err != nil || result.Status != Stopped || len(result.Assignment) != len(p.Variables) || result.Stats.Improvements != 1 {
		t.Fatalf("got %+v, %v", result, err)
	}
}

func TestReconcileTakesTheNewestOptimumThatAllHave(t *testing.T) {
	behind := &PartyResult{Values: map[int]int{0: 1}, earlier: map[int]int{0: 0}, Stats: Stats{Improvements: 2}}
	ahead := &PartyResult{Values: map[int]int{1: 2}, earlier: map[int]int{1: 1}, Stats: Stats{Improvements: 3}}
	if reconcile([]*PartyResult{ahead, behind}); !maps.Equal(behind.Values, map[int]int{0: 1}) || !maps.Equal(ahead.Values, map[int]int{1: 1}) {
		t.Errorf("got %v and %v", behind.Values, ahead.Values)
	}
	if reconcile([]*PartyResult{ahead, {}}); ahead.Values != nil {
		t.Errorf("one party has no optimum, and the other has %v", ahead.Values)
	}
}
