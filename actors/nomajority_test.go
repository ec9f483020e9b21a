package actors

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious/oblivioustest"
)

func TestWithNoMajorityAnswersEqualBruteForce(t *testing.T) {
	for seed := range uint64(24) {
		random, arity := rand.New(rand.NewPCG(seed, 9)), 5
		protocol := Protocol{Algorithm: []Algorithm{Elimination, Elimination, Auto, Anneal}[seed%4], Threshold: AllButOne, HideTopology: seed%3 == 0}
		if protocol.HideTopology {
			arity = 2
		}
		p, network := oblivioustest.Problem(random, arity), newShuffler(seed)
		if len(p.Agents) > 3 { // the rest are guests
			protocol.Threshold = (len(p.Agents) + 1) / 2
		}
		if protocol.Algorithm == Anneal {
			protocol.Sweeps = 9
		}
		result, err := solve(t.Context(), p, Options{Protocol: protocol}, network.hooks())
		if network.close(); err != nil || result.Stats.Parties != max(2, len(p.Agents)) || 2*result.Stats.Threshold < result.Stats.Parties {
			t.Fatalf("seed %d: got %+v, %v", seed, result, err)
		}
		if protocol.Algorithm != Anneal {
			wantOptimum(t, p, result, err)
		} else if result.Assignment != nil {
			if _, feasible := p.Evaluate(result.Assignment); !feasible {
				t.Fatalf("seed %d: %v is not feasible", seed, result.Assignment)
			}
		}
	}
}

// The run takes many batches of material.
func TestTwoPartiesSendWhatWasForecast(t *testing.T) {
	p, options := denseProblem(9, 3), eliminating(Protocol{Threshold: AllButOne})
	p.Agents = p.Agents[:2]
	for v := range p.Variables {
		p.Variables[v].Agent = v % 2
	}
	result, err := Solve(t.Context(), p, options)
	wantOptimum(t, p, result, err)
	e, err := Forecast(p, options)
	if ratio := float64(result.Stats.Bytes) / e.Traffic; err != nil || ratio < 0.9 || ratio > 1.15 {
		t.Errorf("forecast %.0f bytes, and sent %d: %v", e.Traffic, result.Stats.Bytes, err)
	}
}

func TestThresholdsChooseTheParties(t *testing.T) {
	for _, c := range []struct {
		agents    int
		algorithm Algorithm
		threshold int
		want      string
	}{
		{1, Auto, AllButOne, "1 of 2"},
		{2, Auto, AllButOne, "1 of 2"},
		{2, Auto, 0, "1 of 3"},
		{2, Auto, 1, "1 of 3"},
		{5, Auto, 0, "2 of 5"},
		{5, Auto, 3, "3 of 5"},
		{5, Anneal, AllButOne, "4 of 5"},
		{5, Auto, 5, "use 1 to 4, or all"},
		{5, Auto, -2, "use 1 to 4, or all"},
		{5, PCSyncBB, AllButOne, "use 1 to 2, or an oblivious algorithm"},
		{2, PCSyncBB, AllButOne, "add a helper, which owns no variable and colludes with nobody, or use an oblivious algorithm, such as auto, with threshold all"},
	} {
		stats, err := Describe(denseProblem(c.agents, 2), Options{Protocol: Protocol{Algorithm: c.algorithm, Threshold: c.threshold}})
		if got := fmt.Sprint(stats.Threshold, " of ", stats.Parties, " ", err); !strings.Contains(got, c.want) {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

func TestWithNoMajoritySharesResume(t *testing.T) {
	options := Options{Protocol: Protocol{Algorithm: Anneal, Threshold: 2, Sweeps: 32}, StateDir: t.TempDir()}
	if _, err := solve(t.Context(), tiedProblem(), options, atSave(3, func(system *actor.ActorSystem) {
		system.Root.Stop(system.NewLocalPID("run/party-1"))
	})); err == nil {
		t.Fatal("the run outlived a party")
	}
	first := resumeCopy(t, options, options.StateDir)
	for range 2 { // the second time, the stored answer is opened
		if again, err := Solve(t.Context(), tiedProblem(), options); err != nil || !slices.Equal(again.Assignment, first.Assignment) {
			t.Fatalf("one checkpoint gave %v and %+v: %v", first.Assignment, again, err)
		}
	}
}
