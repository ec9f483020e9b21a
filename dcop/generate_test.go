package dcop

import (
	"crypto/sha256"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func mustGenerate(t *testing.T, options GenerateOptions) *Problem {
	t.Helper()
	p, err := Generate(options)
	if err == nil {
		err = p.Validate()
	}
	if err != nil {
		t.Fatalf("%+v: %v", options, err)
	}
	return p
}

// Published results name their seeds, so these digests must never change.
func TestGenerateIsStable(t *testing.T) {
	for family, want := range map[string]string{
		"random":    "79e14ca9d4331a75",
		"coloring":  "14648e18d83c738c",
		"scalefree": "99fe970e8351ce75",
		"meetings":  "9205dd81c0a5a4ce",
	} {
		p := mustGenerate(t, GenerateOptions{Family: family, Seed: 1})
		var text []byte
		for _, v := range p.Variables {
			text = fmt.Appendln(text, v.Name, p.Agents[v.Agent], v.Domain)
		}
		for _, c := range p.Constraints {
			text = fmt.Appendln(text, c.Name, c.Scope, c.Costs)
		}
		if got := fmt.Sprintf("%.8x", sha256.Sum256(text)); got != want {
			t.Errorf("%s has the digest %s, want %s", family, got, want)
		}
		if other := mustGenerate(t, GenerateOptions{Family: family, Seed: 2}); reflect.DeepEqual(p.Constraints, other.Constraints) {
			t.Errorf("%s ignores the seed", family)
		}
	}
}

func TestGenerateRandomGraphs(t *testing.T) {
	const seeds, agents = 50, 19
	for family, density := range map[string]float64{"random": 0.3, "coloring": 0.4} {
		var edges int
		var top Cost
		for seed := range uint64(seeds) {
			p := mustGenerate(t, GenerateOptions{Family: family, Seed: seed, Agents: agents})
			edges += len(p.Constraints)
			for _, c := range p.Constraints {
				top = max(top, slices.Max(c.Costs))
				if family == "coloring" && slices.Max(slices.Concat(c.Costs[1:4], c.Costs[5:8])) != 0 {
					t.Fatalf("seed %d: different colours have a cost: %v", seed, c.Costs)
				}
			}
			// On five agents, a first draw is often not connected.
			small, linked := mustGenerate(t, GenerateOptions{Family: family, Seed: seed, Agents: 5}), map[int]bool{}
			for _, c := range small.Constraints {
				linked[c.Scope[0]], linked[c.Scope[1]] = true, true
			}
			if len(linked) != 5 || len(small.Constraints) < 4 {
				t.Errorf("%s, seed %d: the graph is not connected", family, seed)
			}
		}
		if got := float64(edges) / (seeds * agents * (agents - 1) / 2); math.Abs(got-density) > 0.02 || top != 100 {
			t.Errorf("%s has density %.3f and costs up to %d, want %v and 100", family, got, top, density)
		}
	}
}

func TestGenerateScaleFreeHasHubs(t *testing.T) {
	p := mustGenerate(t, GenerateOptions{Family: "scalefree", Agents: 1000})
	degrees := make([]int, 1000)
	for _, c := range p.Constraints {
		degrees[c.Scope[0]]++
		degrees[c.Scope[1]]++
	}
	// Uniform attachment would give a largest degree near 20.
	if len(p.Constraints) != 6+2*996 || slices.Min(degrees) != 2 || slices.Max(degrees) < 40 {
		t.Errorf("%d edges, degrees from %d to %d", len(p.Constraints), slices.Min(degrees), slices.Max(degrees))
	}
}

func TestGenerateMeetingsGivesASchedule(t *testing.T) {
	for seed := range uint64(20) {
		p := mustGenerate(t, GenerateOptions{Family: "meetings", Seed: seed})
		slots, err := p.SolvePlain(t.Context())
		if err != nil || len(slots) != 12 {
			t.Fatalf("seed %d: %v, %v", seed, slots, err)
		}
		busy := map[[2]int]bool{}
		for v, slot := range slots {
			when := [2]int{p.Variables[v].Agent, slot}
			if busy[when] || slot != slots[v-v%3] {
				t.Fatalf("seed %d: %s clashes or disagrees in %v", seed, p.Variables[v].Name, slots)
			}
			busy[when] = true
		}
	}
}

func TestGenerateAtTheEdges(t *testing.T) {
	for _, family := range []string{"random", "coloring", "scalefree", "meetings"} {
		for agents := 1; agents < 5; agents++ {
			mustGenerate(t, GenerateOptions{Family: family, Agents: agents, Values: 1})
		}
	}
	mustGenerate(t, GenerateOptions{Family: "random", Density: 1e-9})
	for want, options := range map[string]GenerateOptions{
		"is unknown":           {Family: "ising"},
		"has no density":       {Family: "scalefree", Density: 0.5},
		"no number of links":   {Family: "random", Links: 2},
		"density is NaN":       {Family: "random", Density: math.NaN()},
		"agents is -1":         {Family: "meetings", Agents: -1},
		"use 1 to 5":           {Family: "meetings", Attendees: 6},
		"100000 variables":     {Family: "meetings", Agents: 500, Attendees: 500, Meetings: 500},
		"combinations of valu": {Family: "coloring", Values: 1000, Agents: 20},
	} {
		if _, err := Generate(options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", options, err, want)
		}
	}
}
