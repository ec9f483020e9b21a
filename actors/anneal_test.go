package actors

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious/oblivioustest"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

func annealing(sweeps int) Options {
	return Options{Protocol: Protocol{Algorithm: Anneal, Threshold: 1, Sweeps: sweeps}}
}

func TestAnnealingClaimsOnlyWhatItFound(t *testing.T) {
	ends := map[Status]int{}
	for seed := range uint64(40) {
		options, arity := annealing(9), 5
		if options.HideTopology = seed%2 == 1; options.HideTopology {
			arity = 2
		}
		p, network := oblivioustest.Problem(rand.New(rand.NewPCG(seed, 8)), arity), newShuffler(seed)
		result, err := solve(t.Context(), p, options, network.hooks())
		if network.close(); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		want := Unsolved
		if result.Assignment != nil {
			if _, feasible := p.Evaluate(result.Assignment); !feasible {
				t.Fatalf("seed %d: %v is not feasible", seed, result.Assignment)
			}
			want = Feasible
		}
		if ends[want]++; result.Status != want || result.Stats.Sweeps != 9 {
			t.Fatalf("seed %d: got %+v, want %s", seed, result, want)
		}
	}
	if ends[Feasible] < 20 || ends[Unsolved] == 0 {
		t.Errorf("the runs ended %v", ends)
	}
}

func TestAutoChoosesAsForecast(t *testing.T) {
	for name, c := range map[string]struct {
		problem  *dcop.Problem
		protocol Protocol
		want     Algorithm
		because  string
	}{
		"narrow":           {denseProblem(5, 3), Protocol{}, Elimination, "width 4"},
		"slow":             {denseProblem(14, 5), Protocol{Sweeps: 2, MaxMemory: 1 << 50}, Anneal, "over 30 s"},
		"large":            {denseProblem(11, 4), Protocol{Sweeps: 2, MaxMemory: 18 << 20}, Anneal, "over the limit of 18 MiB"},
		"fitted":           {denseProblem(14, 5), Protocol{}, Anneal, "elimination"},
		"hidden, narrow":   {denseProblem(5, 3), Protocol{HideTopology: true}, Elimination, "width 4"},
		"hidden, wide":     {denseProblem(14, 5), Protocol{HideTopology: true, Sweeps: 2}, Anneal, "elimination"},
		"hidden, too wide": {denseProblem(5, 3), Protocol{HideTopology: true, MaxWidth: 3, Sweeps: 2}, Anneal, "max width of 3"},
	} {
		t.Run(name, func(t *testing.T) {
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			var notices string
			options, status := Options{Protocol: c.protocol}, map[Algorithm]Status{Elimination: Finished, Anneal: Feasible}[c.want]
			if options.Algorithm, options.Threshold = Auto, 1; name == "fitted" {
				status = Stopped
			}
			options.Progress = func(p Progress) {
				if notices += p.Notice; status == Stopped && p.Done > 0 {
					cancel()
				}
			}
			forecast, err := Forecast(c.problem, options)
			if err != nil {
				t.Fatal(err)
			}
			result, err := Solve(ctx, c.problem, options)
			if err != nil || result.Status != status || result.Stats.Algorithm != c.want {
				t.Fatalf("got %+v, %v", result, err)
			}
			if c.want == Elimination {
				wantOptimum(t, c.problem, result, err)
			}
			if f := forecast.Stats; f.Algorithm != c.want || f.Sweeps != result.Stats.Sweeps || f.GraphWidth != result.Stats.GraphWidth {
				t.Errorf("forecast %+v, and ran %+v", f, result.Stats)
			}
			if !strings.Contains(notices, "Chose "+string(c.want)) || !strings.Contains(notices, c.because) {
				t.Errorf("it said %q, want %q", notices, c.because)
			}
		})
	}
}

func TestAStopOpensOneAssignmentAtAllParties(t *testing.T) {
	p, options := denseProblem(5, 3), annealing(10)
	options.RevealTotal = true
	whole, err := Solve(t.Context(), p, options)
	if err != nil {
		t.Fatal(err)
	}
	early := 0
	for i := range 26 {
		parties, order := mustSplit(t, p, options)
		results := runTapped(t, parties, stopAt(1+i*i*int(whole.Stats.Messages)/600, i%5))
		result, err := Merge(results, order)
		if err != nil {
			t.Fatal(err)
		}
		for _, r := range results {
			if r.Status != result.Status || (r.Values == nil) != (result.Assignment == nil) {
				t.Fatalf("stop %d: got %+v and %+v", i, results[0], r)
			}
			if r.Values != nil {
				if cost, _ := p.Evaluate(result.Assignment); r.Total == nil || *r.Total != cost {
					t.Fatalf("stop %d: the parts cost %d, and party %d got %+v", i, cost, r.Party, r)
				}
			}
		}
		if result.Status == Stopped && result.Assignment != nil {
			early++
		}
	}
	if early < 10 {
		t.Errorf("only %d stops opened an assignment", early)
	}
}

// tiedProblem has 2·4^23 optima. The first sweep finds one, and it stays the best.
func tiedProblem() *dcop.Problem {
	p := withAgents(4)
	for v := range 24 {
		addVariable(p, v%4, 4)
	}
	addTable(p, []int{0, 1}, slices.Repeat([]dcop.Cost{7}, 16))
	return p
}

// atSave acts as the leader calls for its count-th checkpoint.
func atSave(count int, act func(system *actor.ActorSystem)) hooks {
	return savingEveryRound(tap(func(system *actor.ActorSystem, _, to int, m messages.Message) bool {
		if pace, ok := m.(*messages.Pace); ok && to == 1 && pace.GetStage() == messages.Stage_STAGE_SAVE {
			if count--; count == 0 {
				act(system)
			}
		}
		return true
	}))
}

func resumeCopy(t *testing.T, options Options, dir string) *Result {
	t.Helper()
	options.StateDir = t.TempDir()
	replaceDir(t, options.StateDir, dir)
	result, err := Solve(t.Context(), tiedProblem(), options)
	if err != nil || result.Status != Feasible || result.Stats.ResumedRounds == 0 || result.Stats.Rounds <= result.Stats.ResumedRounds {
		t.Fatalf("got %+v, %v", result, err)
	}
	return result
}

func TestCrashedAnnealingResumes(t *testing.T) {
	for victim, protocol := range []Protocol{
		{Algorithm: Anneal}, {Algorithm: Anneal, HideTopology: true}, {Algorithm: Anneal, RevealTotal: true}, {Algorithm: Anneal},
	} {
		protocol.Sweeps = 32
		options := Options{Protocol: protocol, StateDir: t.TempDir()}
		if _, err := solve(t.Context(), tiedProblem(), options, atSave(3, func(system *actor.ActorSystem) {
			system.Root.Stop(system.NewLocalPID(fmt.Sprint("run/party-", victim)))
		})); err == nil {
			t.Fatalf("the run outlived party %d", victim)
		}
		if first, second := resumeCopy(t, options, options.StateDir), resumeCopy(t, options, options.StateDir); !slices.Equal(first.Assignment, second.Assignment) {
			t.Errorf("one checkpoint gave %v and %v", first.Assignment, second.Assignment)
		}
	}
}

func TestAnUnfinishedCheckpointStillOpens(t *testing.T) {
	want := []int{2, 3, 2, 1, 2, 2, 0, 0, 3, 1, 2, 1, 0, 0, 1, 1, 1, 2, 3, 1, 0, 3, 2, 0}
	if got := resumeCopy(t, annealing(32), "testdata/anneal-v1").Assignment; !slices.Equal(got, want) {
		t.Errorf("got %#v, want %v", got, want)
	}
}

// The stop comes during a save, so no layer lies between that checkpoint and the answer's.
func TestPrivacyNoResumeAfterAnOpening(t *testing.T) {
	for save, status := range map[int]Status{2: Stopped, 99: Feasible} {
		p, options := tiedProblem(), annealing(32)
		options.StateDir = t.TempDir()
		first, err := solve(t.Context(), p, options, atSave(save, func(system *actor.ActorSystem) {
			system.Root.Send(system.NewLocalPID("run/party-0"), &Stop{})
		}))
		if err != nil || first.Status != status || first.Assignment == nil {
			t.Fatalf("got %+v, %v", first, err)
		}
		for party := range p.Agents {
			if files := checkpointsIn(options.StateDir, party); len(files) != 1 {
				t.Errorf("leak: after an opening, party %d has the checkpoints %q", party, files)
			}
		}
		second, err := Solve(t.Context(), p, options)
		if err != nil {
			t.Fatal(err)
		}
		if second.Status != status || second.Stats.Rounds != first.Stats.Rounds || !slices.Equal(second.Assignment, first.Assignment) {
			t.Errorf("leak: a run opened %+v, and then %+v", first, second)
		}
	}
}
