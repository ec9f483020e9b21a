package actors

import (
	"bytes"
	"fmt"
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/asynkron/protoactor-go/actor"
	"google.golang.org/protobuf/proto"

	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/number"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// This file tests the algorithms on secret bits, in real runs on crypto/rand.
// An algorithm is a row of obliviousAlgorithms, and a back end one of committees.

// graph lists the edges among five variables with four values each. A third number is the variable
// whose owner alone knows the edge's table.
type graph [][]int

var (
	ringGraph = graph{{0, 1}, {1, 2}, {2, 3}, {3, 4}, {0, 4}} // of width 2
	kiteGraph = graph{{0, 2}, {0, 3}, {2, 3}, {1, 3}, {1, 4}} // of width 2
	pathGraph = graph{{0, 3}, {1, 3}, {1, 4}, {2, 4}}         // of width 1

	heldRing    = graph{{0, 1, 1}, {1, 2}, {2, 3, 2}, {2, 3, 3}, {3, 4}, {0, 4, 4}}
	heldKite    = graph{{0, 2, 0}, {0, 3}, {0, 3, 3}, {2, 3}, {1, 3, 1}, {1, 4, 4}}
	watchedRing = append(graph{{0, 1, 4}, {3, 4, 0}}, heldRing...)
)

// obliviousAlgorithm says what an algorithm may show.
type obliviousAlgorithm struct {
	Protocol
	// alike are graphs that no party may tell apart.
	alike [2]graph
	// shown is what is opened to all parties before feasibility, on those graphs.
	shown [][]byte
}

var obliviousAlgorithms = map[string]obliviousAlgorithm{
	"elimination": {Protocol{Algorithm: Elimination}, [2]graph{ringGraph, ringGraph}, nil},
	"total":       {Protocol{Algorithm: Elimination, RevealTotal: true}, [2]graph{kiteGraph, kiteGraph}, nil},
	"hidden":      {Protocol{Algorithm: Elimination, HideTopology: true}, [2]graph{ringGraph, kiteGraph}, [][]byte{{0, 1, 0}}},
	"padded":      {Protocol{Algorithm: Elimination, HideTopology: true, MaxWidth: 2}, [2]graph{ringGraph, pathGraph}, [][]byte{{0}}},

	// Nine sweeps take noise twice.
	"anneal":        {Protocol{Algorithm: Anneal, Sweeps: 9}, [2]graph{kiteGraph, kiteGraph}, nil},
	"anneal-hidden": {Protocol{Algorithm: Anneal, Sweeps: 9, HideTopology: true, MaxDegree: 3}, [2]graph{pathGraph, kiteGraph}, nil},
	"auto":          {Protocol{Algorithm: Auto}, [2]graph{ringGraph, ringGraph}, nil},
	"auto-hidden":   {Protocol{Algorithm: Auto, Sweeps: 2, HideTopology: true, MaxWidth: 1, MaxDegree: 3}, [2]graph{ringGraph, kiteGraph}, [][]byte{{1}}},

	"private":               {Protocol{Algorithm: Elimination, RevealTotal: true}, [2]graph{watchedRing, watchedRing}, nil},
	"private-hidden":        {Protocol{Algorithm: Elimination, HideTopology: true}, [2]graph{heldRing, heldKite}, [][]byte{{0, 1, 0}}},
	"private-anneal":        {Protocol{Algorithm: Anneal, Sweeps: 3}, [2]graph{watchedRing, watchedRing}, nil},
	"private-anneal-hidden": {Protocol{Algorithm: Anneal, Sweeps: 3, HideTopology: true, MaxDegree: 3}, [2]graph{heldRing, heldKite}, nil},
}

// backEnd reads the shares in a recorded run.
type backEnd interface {
	// hidden adds all that a coalition can work out, besides openings. It must be uniform.
	hidden(coalition []int, f *features)
	// opened returns each vector that is opened to a party. A bit that the record does not fix is unread.
	opened(party int) [][]byte
}

const unread = 0xff

type committee struct {
	parties, threshold int
	coalitions         [][]int
	read               func(*testing.T, *recording) backEnd
}

// The last party of these is a guest. At a threshold of 5 every layer takes masks, and below it these are reshared.
var committees = map[string]committee{
	"1of5":  {5, 1, [][]int{{0}, {1}, {2}, {4}}, readShamir},
	"2of6":  {6, 2, [][]int{{0, 1}, {3, 4}, {2, 5}}, readShamir},
	"5of12": {12, 5, [][]int{{0, 1, 2, 3, 4}, {2, 6, 8, 10, 11}}, readShamir},

	// These have no honest majority. Only the last has a guest.
	"1of2": {2, 1, [][]int{{0}, {1}}, readXor},
	"3of4": {4, 3, [][]int{{0, 1, 2}, {1, 2, 3}, {0, 1, 3}}, readXor},
	"3of5": {5, 3, [][]int{{0, 1, 2}, {0, 2, 3}, {1, 3, 4}}, readXor},
}

func eachObliviousRun(t *testing.T, test func(*testing.T, obliviousAlgorithm, committee)) {
	for name, a := range obliviousAlgorithms {
		for size, c := range committees {
			if a.Algorithm == Auto && c.threshold > 1 { // it adds nothing that depends on the committee
				continue
			}
			if strings.HasPrefix(name, "private") && c.parties > 6 { // a private table is only one more input
				continue
			}
			if 2*c.threshold >= c.parties && c.parties > 2 && name != "elimination" { // each pair's base transfers take long
				continue
			}
			t.Run(name+"/"+size, func(t *testing.T) {
				if testing.Short() && c.threshold > 1 && name != "elimination" {
					t.Skip("one algorithm for each committee is enough with -short")
				}
				test(t, a, c)
			})
		}
	}
}

// planted returns a problem whose only optimum gives variable v the value (v+variant)%4, and costs 1 for each edge.
func (c committee) planted(g graph, variant int) *dcop.Problem {
	p, random := withAgents(c.parties), rand.New(rand.NewPCG(uint64(variant), 1))
	for _, owner := range []int{0, 1, 2, c.parties - 2, c.parties - 1} {
		addVariable(p, owner%c.parties, 4)
	}
	for _, edge := range g {
		addConstraint(p, edge[:2], func() dcop.Cost { return 2 + dcop.Cost(random.IntN(5+10*variant)) })
		if len(edge) > 2 {
			p.Constraints[len(p.Constraints)-1].Holder = new(p.Variables[edge[2]].Agent)
		}
		costs := p.Constraints[len(p.Constraints)-1].Costs
		if variant > 0 {
			costs[random.IntN(len(costs))] = dcop.Forbidden
		}
		costs[(edge[0]+variant)%4*4+(edge[1]+variant)%4] = 1
	}
	if variant > 0 { // whether a variable has a unary table is not public
		addTable(p, []int{3}, make([]dcop.Cost, 4))
	}
	return p
}

// record runs a problem, with public values that do not depend on its tables.
func (c committee) record(t *testing.T, protocol Protocol, p *dcop.Problem) *recording {
	t.Helper()
	if protocol.Threshold = c.threshold; c.threshold == c.parties-1 {
		protocol.Threshold = AllButOne
	}
	parties, _ := mustSplit(t, p, Options{Protocol: protocol})
	for i := range parties {
		public := &parties[i].View.Public
		public.LevelSpan, public.TableSpan, public.Infinity, public.Forbids = 63, 31, 63*5+1, true
		if slices.ContainsFunc(p.Constraints, func(c dcop.Constraint) bool { return c.Holder != nil }) {
			public.PrivateSpan = 63
			if c.parties == 2 { // one party then holds more tables, and two on the same variables
				public.PrivateSpan, public.TableSpan = 127, 63
			}
		}
		parties[i].Unchecked = c.threshold > 1 // so runs start both as in a deployment and as in Solve
	}
	r := &recording{}
	r.Parties, r.Threshold = c.parties, c.threshold
	r.results = runTapped(t, parties, tap(func(_ *actor.ActorSystem, from, to int, m messages.Message) bool {
		r.add(from, to, proto.Clone(m).(messages.Message))
		return true
	}))
	for _, result := range r.results {
		if result.Err != nil {
			t.Fatalf("the run failed: %v", result.Err)
		}
	}
	return r
}

// transcript lists each pair's messages in order: shares and seeds by their size, and all else in full.
// Material comes from another actor, and so is a stream of its own. Credits only acknowledge it, as timing allows.
func transcript(r *recording) map[string][]string {
	streams := map[string][]string{}
	for _, n := range r.notes {
		stream, m := fmt.Sprint(n.from, ">", n.to), proto.Clone(n.message).(messages.Message)
		m.SetHeader(nil) // its counter also counts material and credits
		switch m := m.(type) {
		case *messages.Credit:
			continue
		case *messages.Hello:
			m.Seed, m.Attempt = nil, 0
		case *messages.Summand:
			m.Value = 0
		case *messages.Equality:
			m.Data = nil
		case *messages.BitsStep:
			m.Data = nil
		case *messages.MaterialStep:
			m.Data, stream = nil, stream+" material"
		}
		streams[stream] = append(streams[stream], fmt.Sprint(n.kind, " ", len(n.data), " ", m))
	}
	return streams
}

func (c committee) wantSameMessages(t *testing.T, protocol Protocol, a, b *dcop.Problem) {
	t.Helper()
	first, second := transcript(c.record(t, protocol, a)), transcript(c.record(t, protocol, b))
	streams := maps.Clone(first)
	maps.Copy(streams, second)
	for stream := range streams {
		x, y := first[stream], second[stream]
		if common := min(len(x), len(y)); strings.HasSuffix(stream, "material") { // a run may end before material that it does not need
			x, y = x[:common], y[:common]
		}
		if !slices.Equal(x, y) {
			t.Fatalf("leak: the messages %s differ between two problems of one shape", stream)
		}
	}
}

func TestPrivacyHiddenGraphsHideWhetherThereIsAPrivateTable(t *testing.T) {
	c := committees["1of5"]
	without := c.planted(ringGraph, 0)
	addHeld(without, 0, []int{0}, make([]dcop.Cost, 4)) // not private, but it has record allow such tables
	for _, name := range []string{"private-hidden", "private-anneal-hidden", "auto-hidden"} {
		t.Run(name, func(t *testing.T) {
			c.wantSameMessages(t, obliviousAlgorithms[name].Protocol, without, c.planted(heldKite, 1))
		})
	}
}

func TestPrivacyObliviousTraffic(t *testing.T) {
	eachObliviousRun(t, func(t *testing.T, a obliviousAlgorithm, c committee) {
		c.wantSameMessages(t, a.Protocol, c.planted(a.alike[0], 0), c.planted(a.alike[1], 1))
	})
	c, public := committees["1of5"], obliviousAlgorithms["elimination"].Protocol
	if slices.Equal(transcript(c.record(t, public, c.planted(ringGraph, 0)))["0>1"], transcript(c.record(t, public, c.planted(kiteGraph, 0)))["0>1"]) {
		t.Error("two public graphs give the same messages")
	}
}

// wantOpened requires that these vectors are opened to a party, and no others.
func wantOpened(t *testing.T, b backEnd, party int, want [][]byte) {
	t.Helper()
	got := b.opened(party)
	if !slices.EqualFunc(got, want, func(got, want []byte) bool {
		if _, packed := b.(*xorRun); packed {
			want = slices.Concat(want, make([]byte, -len(want)&7))
		}
		return slices.EqualFunc(got, want, func(got, want byte) bool { return got == want || got == unread })
	}) {
		t.Errorf("leak: party %d is shown %v, and should see only %v", party, got, want)
	}
}

// Each problem is run twice, as after a restart, so that randomness that serves both runs shows too.
func TestPrivacyObliviousViews(t *testing.T) {
	eachObliviousRun(t, func(t *testing.T, a obliviousAlgorithm, c committee) {
		p := c.planted(a.alike[1], 1)
		first := c.record(t, a.Protocol, p)
		runs := []backEnd{c.read(t, first), c.read(t, c.record(t, a.Protocol, p))}
		for _, coalition := range c.coalitions {
			f := newFeatures()
			for _, b := range runs {
				b.hidden(coalition, f)
				f.attempt++
			}
			f.wantUniform(t)
		}
		for party := range c.parties {
			var own []byte
			if a.RevealTotal {
				own = number.AppendPlanes(own, []uint64{uint64(len(a.alike[1]))}, 64)
			}
			for v, variable := range p.Variables {
				value := (v + 1) % 4
				if r := first.results[party]; r.Status == Feasible { // it need not be the optimum
					value = r.Values[v]
				}
				if variable.Agent == party {
					own = number.AppendPlanes(own, []uint64{uint64(value)}, 2)
				}
			}
			want := append(slices.Clone(a.shown), []byte{1})
			if own != nil {
				want = append(want, own)
			}
			wantOpened(t, runs[0], party, want)
		}
	})
}

func TestPrivacyInfeasibleOpensNothingElse(t *testing.T) {
	c := committees["1of5"]
	for name, a := range obliviousAlgorithms {
		t.Run(name, func(t *testing.T) {
			forbidden, capped := c.planted(a.alike[0], 0), c.planted(a.alike[0], 0)
			addTable(forbidden, []int{2}, slices.Repeat([]dcop.Cost{dcop.Forbidden}, 4))
			capped.Cap = new(dcop.Cost(2))
			for _, p := range []*dcop.Problem{forbidden, capped} {
				b := c.read(t, c.record(t, a.Protocol, p))
				for party := range c.parties {
					wantOpened(t, b, party, append(slices.Clone(a.shown), []byte{0}))
				}
			}
		})
	}
}

// All 4^24 assignments tie, so only randomness that outlives a run can give the same one again.
func TestPrivacyTiesAreDrawnAfresh(t *testing.T) {
	c := committees["1of5"]
	p, protocol := withAgents(c.parties), obliviousAlgorithms["elimination"].Protocol
	for range 24 {
		addVariable(p, 0, 4)
	}
	if reflect.DeepEqual(c.record(t, protocol, p).results[0].Values, c.record(t, protocol, p).results[0].Values) {
		t.Error("leak: two runs broke all ties alike")
	}
}

// Every party has the same tables, so only its randomness sets its noise apart: from another's, and from its own in another run.
func TestPrivacyNoiseIsDrawnAfresh(t *testing.T) {
	c, seen := committees["1of5"], map[string]bool{}
	p := withAgents(c.parties)
	for party := range c.parties {
		addVariable(p, party, 8)
	}
	for range 2 {
		inputs := map[int]int{}
		for _, d := range readShamir(t, c.record(t, Protocol{Algorithm: Anneal, Sweeps: 16}, p)).(*shamirRun).dealings {
			if d.stream != inputStream {
				continue
			}
			if inputs[d.dealer]++; inputs[d.dealer] > 1 && seen[string(d.secret)] { // the first is the tables
				t.Fatalf("leak: party %d inputs noise that came before", d.dealer)
			}
			seen[string(d.secret)] = true
		}
		for party := range c.parties {
			if inputs[party] != 3 {
				t.Fatalf("leak: party %d shares %d inputs, and not its tables and two of noise", party, inputs[party])
			}
		}
	}
}

// The same harness, with any t+1 computing parties, does read the inputs.
func TestPrivacyEndsAtTheCommittee(t *testing.T) {
	c := committees["2of6"]
	s := readShamir(t, c.record(t, obliviousAlgorithms["hidden"].Protocol, c.planted(ringGraph, 0))).(*shamirRun)
	inputs := 0
	for _, d := range s.dealings {
		if d.stream == inputStream && (d.dealer == 0 || d.dealer == 5) {
			if inputs++; !bytes.Equal(d.guess([]int{1, 3, 4}), d.secret) {
				t.Errorf("three parties did not find the input of party %d", d.dealer)
			}
		}
	}
	if inputs != 2 {
		t.Errorf("found %d inputs of a computing party and a guest", inputs)
	}
}
