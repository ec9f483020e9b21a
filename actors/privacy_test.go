package actors

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/pcsyncbb/pcsyncbb/crypto/pairwise"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// scene is a run and a coalition in it. Each party owns one variable, except the helper. The
// helper's shares of all costs are zero, so only masks hide what it sends.
type scene struct {
	Protocol
	parties, helper, size  int
	coalition              []int
	wide, resumed, private bool
}

const sceneBits, levelCost = 16, 400

// problem returns one of two problems that differ in the other parties' costs and edges.
//
// A table is a sum of one term for each of its variables, and the unary costs make up for those terms,
// so all assignments have the same total. In any order of values, every inner node then survives and
// only the first leaf does: the comparison bits are the same.
func (s scene) problem(variant int) *dcop.Problem {
	p := withAgents(s.parties)
	var unary [][]dcop.Cost
	var honest []int
	for party := range s.parties {
		if party != s.helper {
			if !slices.Contains(s.coalition, party) {
				honest = append(honest, len(p.Variables))
			}
			addVariable(p, party, s.size)
			unary = append(unary, slices.Repeat([]dcop.Cost{levelCost}, s.size))
		}
	}
	random := rand.New(rand.NewPCG(1, 1))
	join := func(scope ...int) {
		costs := []dcop.Cost{0}
		for _, v := range scope {
			var wider []dcop.Cost
			terms := random.Perm(s.size)
			for value, term := range terms {
				unary[v][value] -= dcop.Cost(term)
			}
			for _, cost := range costs {
				for _, term := range terms {
					wider = append(wider, cost+dcop.Cost(term))
				}
			}
			costs = wider
		}
		addTable(p, scope, costs)
	}
	for k := range p.Variables {
		for i := range k {
			if !slices.Contains(honest, i) || !slices.Contains(honest, k) {
				join(i, k)
			}
		}
	}
	if s.wide {
		join(firstParties(len(p.Variables))...)
	}
	if s.private {
		s.addPrivate(p, honest, variant)
	}
	if variant == 1 {
		join(honest[0], honest[1])
		for value := range s.size {
			unary[honest[0]][value] += 300
			unary[honest[1]][value] -= 300
		}
	}
	for v, costs := range unary {
		addTable(p, []int{v}, costs)
	}
	return p
}

// addPrivate gives each honest party private tables on every other variable, which add up to zero and
// differ between the variants. On a hidden graph the first variant has none.
func (s scene) addPrivate(p *dcop.Problem, honest []int, variant int) {
	if s.HideTopology && variant == 0 {
		return
	}
	random := rand.New(rand.NewPCG(uint64(variant), 3))
	for _, own := range honest {
		for v := range p.Variables {
			if v == own {
				continue
			}
			var terms, rest []dcop.Cost
			for _, term := range random.Perm(s.size) {
				terms, rest = append(terms, dcop.Cost(term*(1+variant))), append(rest, -dcop.Cost(term*(1+variant)))
			}
			addHeld(p, p.Variables[own].Agent, []int{own, v}, slices.Repeat(terms, s.size))
			addHeld(p, p.Variables[own].Agent, []int{v}, rest)
		}
	}
}

func addTable(p *dcop.Problem, scope []int, costs []dcop.Cost) {
	p.Constraints = append(p.Constraints, dcop.Constraint{Name: fmt.Sprint("c", len(p.Constraints)), Scope: scope, Costs: costs})
}

// play returns the parties, and each attempt. Only the coalition's randomness is the same in both variants.
func (s scene) play(t *testing.T, variant int) (parties []Party, attempts []*recording) {
	options, stops := Options{Protocol: s.Protocol}, []int{0}
	if options.RevealTotal = true; s.resumed {
		options.StateDir, stops = t.TempDir(), []int{20, 0}
	}
	parties = privateParties(t, s.problem(variant), options, sceneBits)
	for i := range parties {
		if s.private {
			parties[i].View.Public.PrivateSpan = 1 << (sceneBits - 3)
		}
	}
	for attempt, stop := range stops {
		attempts = append(attempts, record(t, parties, func(party int) string {
			return fmt.Sprint(attempt, variant == 0 || slices.Contains(s.coalition, party))
		}, stop))
	}
	if s.resumed && (attempts[0].results[0].Status != Stopped || len(attempts[1].verdicts()) == 0) {
		t.Fatal("the run was not resumed in mid-search")
	}
	return parties, attempts
}

func scenes() map[string]scene {
	all := map[string]scene{
		"wide/evaluator":     {parties: 5, helper: 4, size: 3, coalition: []int{0, 2}, wide: true},
		"wide/others":        {parties: 5, helper: 4, size: 3, coalition: []int{1, 2}, wide: true},
		"private/evaluator":  {parties: 4, helper: 3, size: 4, coalition: []int{0}, private: true},
		"private/others":     {parties: 5, helper: 4, size: 3, coalition: []int{1, 3}, private: true},
		"private/hidden":     {Protocol: Protocol{HideTopology: true}, parties: 4, helper: 3, size: 4, coalition: []int{1}, private: true},
		"resumed/evaluator":  {parties: 4, helper: 3, size: 6, coalition: []int{0}, resumed: true},
		"resumed/others":     {parties: 5, helper: 4, size: 4, coalition: []int{1, 3}, resumed: true},
		"paillier/evaluator": {Protocol: Protocol{Shares: PaillierShares, Circuit: AdderCircuit, Width: 1}, parties: 3, helper: -1, size: 2, coalition: []int{0}},
		"paillier/others":    {Protocol: Protocol{Shares: PaillierShares}, parties: 3, helper: -1, size: 2, coalition: []int{2}},
	}
	for name, p := range map[string]Protocol{"masked": {}, "adders": {Circuit: AdderCircuit}, "shared": {Comparator: SharedComparator}} {
		all[name+"/0of4"] = scene{Protocol: p, parties: 4, helper: 3, size: 6, coalition: []int{0}}
		all[name+"/1of4"] = scene{Protocol: p, parties: 4, helper: 0, size: 6, coalition: []int{1}}
		all[name+"/03of5"] = scene{Protocol: p, parties: 5, helper: 4, size: 4, coalition: []int{0, 3}}
		all[name+"/12of5"] = scene{Protocol: p, parties: 5, helper: 4, size: 4, coalition: []int{1, 2}}
	}
	return all
}

func TestPrivacyViews(t *testing.T) {
	for name, s := range scenes() {
		t.Run(name, func(t *testing.T) {
			if testing.Short() && !strings.HasSuffix(name, "1of4") {
				t.Skip("one coalition for each method is enough with -short")
			}
			var given [2][]string
			var computed [2]*features
			for variant := range computed {
				parties, attempts := s.play(t, variant)
				given[variant], computed[variant] = s.given(parties, attempts), newFeatures()
				for _, r := range attempts {
					s.attack(t, r, computed[variant])
					computed[variant].attempt++
				}
				computed[variant].wantUniform(t)
			}
			if !slices.Equal(given[0], given[1]) {
				t.Errorf("leak: the coalition's inputs, outputs, comparison bits or message sizes differ:\n%q\n%q", given[0], given[1])
			}
			for name, h := range computed[0].counts {
				if other := computed[1].counts[name]; other != nil {
					h.wantLike(t, other, name)
				}
			}
		})
	}
}

// given describes all that the coalition may know.
func (s scene) given(parties []Party, attempts []*recording) (facts []string) {
	last := attempts[len(attempts)-1]
	for _, member := range s.coalition {
		facts = append(facts, fmt.Sprint(parties[member].View.Public, last.results[member].Values, *last.results[member].Total))
		for _, table := range parties[member].View.Tables {
			facts = append(facts, fmt.Sprintf("%d %d", table.Scope, table.Costs))
		}
	}
	for _, r := range attempts {
		for _, verdict := range r.verdicts() {
			facts = append(facts, fmt.Sprint(verdict))
		}
	}
	if !s.resumed { // a stop falls at no fixed moment
		facts = append(facts, fmt.Sprint(traffic(last.view(s.coalition...).notes)))
	}
	return facts
}

// traffic lists the kinds and sizes of the search's messages, by pair and by the actor that sent them.
// How much is precomputed depends on timing, so of that it only lists who exchanges transfers.
func traffic(notes []note) map[string][]string {
	pairs, keyBytes := map[string][]string{}, map[string]int{}
	for _, n := range notes {
		pair := fmt.Sprint(n.from, ">", n.to)
		switch kind, _, _ := strings.Cut(n.kind, " "); {
		case strings.HasPrefix(kind, "Transfer"):
			pairs[pair+" "+kind] = nil
		case kind == "offline" || kind == "Credit" || strings.HasPrefix(kind, "Batch"):
		case n.kind == "online INPUT_KEYS": // a round's keys are cut where batches end, so add them up
			round := fmt.Sprint(pair, " keys from ", n.group)
			keyBytes[round] += len(n.data)
			pairs[round] = []string{fmt.Sprint(keyBytes[round])}
		default:
			if kind == "online" {
				pair += " online"
			}
			m := proto.Clone(n.message).(messages.Message)
			m.SetHeader(nil) // its counter also counts precomputation
			pairs[pair] = append(pairs[pair], fmt.Sprint(n.kind, ":", proto.Size(m)))
		}
	}
	return pairs
}

// The same harness, with one party more, does see the secrets.
func TestPrivacyEndsAtTheKeyHolders(t *testing.T) {
	for name, s := range scenes() {
		if !strings.HasSuffix(name, "0of4") && !strings.HasSuffix(name, "03of5") {
			continue
		}
		t.Run(name, func(t *testing.T) {
			_, attempts := s.play(t, 1)
			leaves, total := 1, uint64((s.parties-1)*levelCost)
			for range s.parties - 1 {
				leaves *= s.size
			}
			// The key holders are parties 0 to t. The second coalition has only the last of them.
			garblers := firstParties(2*attempts[0].Threshold + 1)
			for _, members := range [][]int{garblers[:len(garblers)/2+1], garblers[len(garblers)/2:]} {
				v, found := attempts[0].view(members...), map[uint64]int{}
				for _, x := range slices.Concat(v.differences()...) {
					found[v.ring.Reduce(x)]++
				}
				if found[v.ring.Reduce(total-1<<(sceneBits-2))] == 0 || found[0] != leaves-1 {
					t.Errorf("parties %v did not find the cost of the first leaf, and that the %d others equal it", members, leaves-1)
				}
			}
			// With all of a party's seeds, its shares of zero come off.
			v := attempts[0].view(firstParties(s.helper)...)
			for _, n := range v.notes {
				if n.from == s.helper && n.kind == "online MASKED_PART" && s.Circuit != AdderCircuit &&
					slices.Max(v.unmask(n.from, pairwise.ZeroMasked, n.group, v.ring, n.data)) != 0 {
					t.Fatal("the others together did not find the helper's share")
				}
			}
		})
	}
}

// This run is on crypto/rand, so that it also covers how a new attempt gets its randomness.
func TestPrivacyNothingIsUsedTwice(t *testing.T) {
	for name, protocol := range map[string]Protocol{"masked": {}, "adders": {Circuit: AdderCircuit}, "shared": {Comparator: SharedComparator}} {
		t.Run(name, func(t *testing.T) {
			s := scene{parties: 3, helper: -1, size: 6, coalition: []int{0}}
			parties := privateParties(t, s.problem(1), Options{Protocol: protocol, StateDir: t.TempDir()}, sceneBits)
			seen, repeated := map[[16]byte]bool{}, map[string]bool{}
			for _, stop := range []int{10, 10, 0} {
				for _, n := range record(t, parties, nil, stop).notes {
					data := n.data[:min(len(n.data), 2048)]
					switch hello, _ := n.message.(*messages.Hello); {
					case hello != nil: // the attempt's id comes from the seed of ρ and of the orders
						data = fmt.Appendf(slices.Clip(data), "%08d%x", 10*n.from+n.to, hello.GetAttempt())
					case n.kind == "Shifts" || n.kind == "online RESULT": // few values
						continue
					case n.kind == "Equality" && n.from > n.to: // two replies are the same if the tables are
						continue
					case n.kind == "online MASKED_SUM" && name == "adders": // the parts again
						continue
					case (strings.HasSuffix(n.kind, "PRODUCT") || n.kind == "online MASKED_SUM") && n.to != (n.from+1)%3: // the same to all
						continue
					}
					for ; len(data) >= 16; data = data[16:] {
						if seen[[16]byte(data)] {
							repeated[n.kind] = true
						}
						seen[[16]byte(data)] = true
					}
				}
			}
			if len(repeated) > 0 {
				t.Errorf("leak: 16 bytes came twice, in %q", slices.Sorted(maps.Keys(repeated)))
			}
		})
	}
}

func TestPrivacyHiddenTopology(t *testing.T) {
	// The second has one edge more than the first, and the third has a single edge.
	s := scene{parties: 5, helper: 4, size: 3, coalition: []int{0, 2}}
	problems := []*dcop.Problem{s.problem(0), s.problem(1), scene{parties: 5, helper: 4, size: 3}.problem(1)}
	for _, hide := range []bool{true, false} {
		var first *recording
		for i, p := range problems {
			r := record(t, privateParties(t, p, Options{Protocol: Protocol{HideTopology: hide, RevealTotal: true}}, sceneBits), seeded(fmt.Sprint(i)), 0)
			if total := *r.results[0].Total; total != 4*levelCost {
				t.Errorf("hide %t, problem %d: the optimum costs %d", hide, i, total)
			}
			if i == 0 {
				first = r
			} else if !reflect.DeepEqual(r.verdicts(), first.verdicts()) {
				t.Errorf("hide %t, problem %d: the comparison bits differ", hide, i)
			} else if same := reflect.DeepEqual(traffic(r.notes), traffic(first.notes)); hide && !same {
				t.Errorf("leak: the traffic of problem %d differs", i)
			} else if !hide && same {
				t.Errorf("the traffic of problem %d is the same even without the option", i)
			}
		}
	}
}
