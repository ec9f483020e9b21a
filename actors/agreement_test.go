package actors

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"google.golang.org/protobuf/proto"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// chainParties has a table between each party and the next, and a bound of 10 on each level.
func chainParties(t *testing.T) []Party {
	p := withAgents(5)
	for v := range 5 {
		if addVariable(p, v, 2); v > 0 {
			addConstraint(p, []int{v - 1, v}, func() dcop.Cost { return 7 })
		}
	}
	parties, _ := mustSplit(t, p, Options{})
	for i := range parties {
		parties[i].View.Public.LevelSpan = 10
	}
	return parties
}

// runTapped runs parties that Split could not have made, and returns their results by party.
func runTapped(t *testing.T, parties []Party, h hooks) []*PartyResult {
	t.Helper()
	var configs []party.Config
	for _, p := range parties {
		c, err := p.configure()
		if err != nil {
			t.Fatal(err)
		}
		configs = append(configs, c)
	}
	unordered, err := runLocal(t.Context(), configs, Options{}, h)
	if err != nil {
		t.Fatal(err)
	}
	results := make([]*PartyResult, len(parties))
	for _, r := range unordered {
		results[r.Party] = r
	}
	return results
}

func TestOnlyThePartiesConcernedSeeWhyARunCannotStart(t *testing.T) {
	add := func(p *Party, table dcop.Table) { p.View.Tables = append(p.View.Tables, table) }
	for name, c := range map[string]struct {
		spoil func([]Party)
		sees  map[int]string
	}{
		"a cost differs": {
			func(p []Party) { p[1].View.Tables[1].Costs[0]-- },
			map[int]string{1: `and "a2" differ on the constraints over "x1", "x2": their costs`, 2: `and "a1" differ on the constraints over "x1", "x2": their costs`},
		},
		"a table at one side only": {
			func(p []Party) { add(&p[0], dcop.Table{Scope: []int{0, 3}, Costs: make([]dcop.Cost, 4)}) },
			map[int]string{0: `and "a3" differ on the constraints over "x0", "x3": only this party`, 3: `and "a0" differ on the constraints over "x0", "x3": only that party`},
		},
		"values in another order": {
			func(p []Party) {
				p[1].View.ValueNames = map[int][]string{1: {"early", "late"}, 2: {"early", "late"}}
				p[2].View.ValueNames = map[int][]string{1: {"früh", "spät"}, 2: {"late", "early"}}
			},
			map[int]string{1: `and "a2" list the values of variable "x2"`, 2: `and "a1" list the values of variable "x2"`},
		},
		"a level over its bound": {
			func(p []Party) { add(&p[3], dcop.Table{Scope: []int{3}, Costs: []dcop.Cost{0, 4}}) },
			map[int]string{3: `variable "x3" span more than the agreed bound`},
		},
		"a forbidden value": {
			func(p []Party) { add(&p[4], dcop.Table{Scope: []int{4}, Costs: []dcop.Cost{0, dcop.Forbidden}}) },
			map[int]string{4: "agreed that none would"},
		},
	} {
		parties := chainParties(t)
		c.spoil(parties)
		sent := map[[2]int]string{}
		results := runTapped(t, parties, tap(func(_ *actor.ActorSystem, from, to int, m messages.Message) bool {
			sent[[2]int{from, to}] += string(proto.MessageName(m).Name())
			switch m := m.(type) {
			case *messages.Hello:
				m = proto.CloneOf(m)
				m.Header, m.Named = nil, false
				sent[[2]int{from, to}] += fmt.Sprint(proto.Size(m))
			case *messages.Equality:
				sent[[2]int{from, to}] += fmt.Sprint(len(m.GetData()))
			}
			return true
		}))
		for i, r := range results {
			if want, concerned := c.sees[i]; r.Err == nil || concerned && !strings.Contains(r.Err.Error(), want) || !concerned && !errors.Is(r.Err, party.ErrVeto) {
				t.Errorf("%s: party %d got %v", name, i, r.Err)
			}
		}
		// Neighbours or not, all pairs send the same up to the vote. Only a pair whose tables differ then says more.
		usual, _, _ := strings.Cut(sent[[2]int{0, 4}], "Summand")
		for pair, kinds := range sent {
			differ := strings.Contains(c.sees[pair[0]], fmt.Sprintf(`"a%d" differ`, pair[1]))
			if before, after, _ := strings.Cut(kinds, "Summand"); before != usual || (after != "Abort") != differ {
				t.Errorf("%s: %v sent %s", name, pair, kinds)
			}
		}
		if len(sent) != 5*4 {
			t.Errorf("%s: %d pairs sent greetings", name, len(sent))
		}
	}
}

func TestOtherNamesMatchByPosition(t *testing.T) {
	parties := chainParties(t)
	parties[1].View.ValueNames = map[int][]string{1: {"early", "late"}, 2: {"early", "late"}}
	parties[2].View.ValueNames = map[int][]string{1: {"late", "later"}, 2: {"early", "late"}}
	for i, r := range runTapped(t, parties, hooks{}) {
		if r.Err != nil || r.Status != Finished {
			t.Errorf("party %d got %+v", i, r)
		}
	}
}

// Nothing in a greeting may follow from a table and the greeting's other parts, or it could be guessed.
func TestPrivacyGreetingsShareNoPoint(t *testing.T) {
	seen := map[string]bool{}
	for range 2 {
		runTapped(t, chainParties(t), tap(func(_ *actor.ActorSystem, from, to int, m messages.Message) bool {
			if hello, ok := m.(*messages.Hello); ok && len(hello.GetTables()) > 0 {
				t.Error("leak: a greeting has a digest of tables")
			}
			if probe, ok := m.(*messages.Equality); ok && m.GetHeader().GetStep() == 2 {
				if seen[string(probe.GetData())] {
					t.Errorf("leak: the probe from %d to %d came before", from, to)
				}
				seen[string(probe.GetData())] = true
			}
			return true
		}))
	}
	if len(seen) != 2*5*4 {
		t.Errorf("there were %d probes", len(seen))
	}
}

func TestDifferentSettingsStopAllParties(t *testing.T) {
	for name, spoil := range map[string]func(*Party){
		"width":       func(p *Party) { p.Protocol.Width = 3 },
		"threshold":   func(p *Party) { p.Protocol.Threshold = 1 },
		"bounds":      func(p *Party) { p.Protocol.Bounds = NoBounds },
		"total":       func(p *Party) { p.Protocol.RevealTotal = true },
		"objective":   func(p *Party) { p.View.Public.Objective = dcop.Maximize },
		"span":        func(p *Party) { p.View.Public.LevelSpan++ },
		"size":        func(p *Party) { p.View.Public.Levels[0].Size++ },
		"checkpoints": func(p *Party) { p.StateDir = t.TempDir() },
	} {
		parties := chainParties(t)
		spoil(&parties[2])
		for i, r := range runTapped(t, parties, hooks{}) {
			if r.Err == nil || !strings.Contains(r.Err.Error(), "other public values or settings") || i != 2 && !strings.Contains(r.Err.Error(), `"a2"`) {
				t.Errorf("%s: party %d got %v", name, i, r.Err)
			}
		}
	}
}

func TestAnotherReleaseIsNamed(t *testing.T) {
	results := runTapped(t, chainParties(t), tap(func(_ *actor.ActorSystem, from, _ int, m messages.Message) bool {
		if hello, ok := m.(*messages.Hello); ok && from == 4 {
			hello.Version++
		}
		return true
	}))
	for i, r := range results {
		if r.Err == nil || i < 4 && !strings.Contains(r.Err.Error(), `"a4" speaks protocol version`) {
			t.Errorf("party %d got %v", i, r.Err)
		}
	}
}

func TestFinishedRunAlwaysHasItsTotal(t *testing.T) {
	parties := chainParties(t)
	for i := range parties {
		parties[i].Protocol.RevealTotal = true
	}
	results := runTapped(t, parties, tap(func(system *actor.ActorSystem, from, to int, m messages.Message) bool {
		// The second sum is the total's. Party 0 has begun it, so it cannot end before the stop.
		if _, ok := m.(*messages.Summand); ok && from == 0 && to == 1 && m.GetHeader().GetStep() > 4 {
			system.Root.Send(system.NewLocalPID("run/party-1"), &Stop{})
		}
		return true
	}))
	for i, r := range results {
		if r.Err != nil || (r.Status == Finished) != (r.Total != nil) || i == 1 && r.Status != Stopped {
			t.Errorf("party %d got %+v", i, r)
		}
	}
}

// A busy machine can only make the run slower, so the least time is safe to test.
func TestLatencyDelaysEveryRound(t *testing.T) {
	const latency = 10 * time.Millisecond
	p, start := denseProblem(3, 2), time.Now()
	result, err := Solve(t.Context(), p, Options{Latency: latency})
	wantOptimum(t, p, result, err)
	// A round cannot end without a message there and back, and the greeting has two steps.
	if took, least := time.Since(start), time.Duration(2*result.Stats.Rounds+2)*latency; took < least {
		t.Errorf("%d rounds took %s, want at least %s", result.Stats.Rounds, took, least)
	}
}
