package dcop

import (
	"cmp"
	"errors"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

// GenerateOptions describe a random problem. A zero field, Seed apart, means the family's
// default. A field that the family does not use must be zero.
type GenerateOptions struct {
	// Family is "random", "coloring" or "scalefree", which are the paper's benchmarks, or "meetings".
	Family string
	Seed   uint64
	// Agents is 7 by default, or 5 in meetings.
	Agents int
	// Values is the size of every domain: 6 in random, 3 in coloring, and else 5.
	Values int
	// MaxCost is the largest cost in a table: 100. Costs are uniform from 0 to it.
	MaxCost int
	// Density is the chance that two agents share a constraint: 0.3 in random, 0.4 in coloring.
	Density float64
	// Links is the number of earlier agents that a new one joins in scalefree: 2.
	Links int
	// Meetings and Attendees, in meetings, are the number of meetings, 4, and of agents at each, 3.
	Meetings, Attendees int
	// Asymmetric gives each edge a private table at each end, in place of a shared one. The graph
	// stays that of the same seed. It is not for meetings.
	Asymmetric bool
}

const (
	maxGeneratedAgents = 1000
	maxGeneratedCost   = 1_000_000_000
	// graphDraws bounds the attempts at a connected graph, which a low density may never give.
	graphDraws = 100
)

// Generate makes a random problem. The same options give the same problem on every platform and
// in every version. Anyone who knows them knows the costs, so it is for experiments only.
func Generate(options GenerateOptions) (*Problem, error) {
	o, err := options.resolve()
	if err != nil {
		return nil, err
	}
	g := generator{GenerateOptions: o, source: rand.NewPCG(o.Seed, 0x6463_6f70), problem: &Problem{}}
	g.problem.Name = fmt.Sprintf("%s-n%d-s%d", o.Family, o.Agents, o.Seed)
	if o.Asymmetric {
		g.problem.Name += "-asymmetric"
	}
	for a := range o.Agents {
		g.problem.Agents = append(g.problem.Agents, "a"+strconv.Itoa(a))
	}
	switch o.Family {
	case "meetings":
		err = g.meetings()
	case "scalefree":
		err = g.onGraph(g.scaleFreeGraph())
	default:
		err = g.onGraph(g.randomGraph())
	}
	if err != nil {
		return nil, err
	}
	return g.problem, nil
}

// resolve fills in the defaults and checks the ranges.
func (o GenerateOptions) resolve() (GenerateOptions, error) {
	defaults, ok := map[string]GenerateOptions{
		"random":    {Agents: 7, Values: 6, Density: 0.3},
		"coloring":  {Agents: 7, Values: 3, Density: 0.4},
		"scalefree": {Agents: 7, Values: 5, Links: 2},
		"meetings":  {Agents: 5, Values: 5, Meetings: 4, Attendees: 3},
	}[o.Family]
	if !ok {
		return o, fmt.Errorf("the family %q is unknown; use random, coloring, scalefree or meetings", o.Family)
	}
	if o.Asymmetric && o.Family == "meetings" {
		return o, errors.New("the family meetings cannot be asymmetric, since each of its costs is one agent's already; use random, coloring or scalefree")
	}
	if o.Density != 0 && defaults.Density == 0 {
		return o, fmt.Errorf("the family %s has no density; leave it out", o.Family)
	}
	if o.Density = cmp.Or(o.Density, defaults.Density); !(0 <= o.Density && o.Density <= 1) {
		return o, fmt.Errorf("the density is %v; use a chance above 0 and at most 1", o.Density)
	}
	o.Agents = cmp.Or(o.Agents, defaults.Agents)
	for _, field := range []struct {
		name           string
		value          *int
		fallback, most int
	}{
		{"number of agents", &o.Agents, defaults.Agents, maxGeneratedAgents},
		{"number of values", &o.Values, defaults.Values, 1000},
		{"largest cost", &o.MaxCost, 100, maxGeneratedCost},
		{"number of links", &o.Links, defaults.Links, 100},
		{"number of meetings", &o.Meetings, defaults.Meetings, 1000},
		{"number of attendees", &o.Attendees, min(defaults.Attendees, o.Agents), o.Agents},
	} {
		if field.fallback == 0 && *field.value != 0 {
			return o, fmt.Errorf("the family %s has no %s; leave it out", o.Family, field.name)
		}
		if *field.value < 0 || *field.value > field.most {
			return o, fmt.Errorf("the %s is %d; use 1 to %d", field.name, *field.value, field.most)
		}
		*field.value = cmp.Or(*field.value, field.fallback)
	}
	return o, nil
}

type generator struct {
	GenerateOptions
	// source is used bare, since the methods of rand.Rand may change between Go releases.
	source  *rand.PCG
	problem *Problem
	entries int
}

// below draws from 0 to n-1, with a bias under n/2^64.
func (g *generator) below(n int) int {
	high, _ := bits.Mul64(g.source.Uint64(), uint64(n))
	return int(high)
}

func (g *generator) cost() Cost { return Cost(g.below(g.MaxCost + 1)) }

// distinct draws n different members of a pool that has at least that many, and sorts them.
func (g *generator) distinct(n int, pool []int) []int {
	var drawn []int
	for len(drawn) < n {
		if member := pool[g.below(len(pool))]; !slices.Contains(drawn, member) {
			drawn = append(drawn, member)
		}
	}
	slices.Sort(drawn)
	return drawn
}

// randomGraph joins each pair with the chance Density, and draws again if that leaves agents apart.
func (g *generator) randomGraph() (edges [][2]int) {
	const scale = 1 << 30
	for range graphDraws {
		edges = nil
		for a := range g.Agents {
			for b := a + 1; b < g.Agents; b++ {
				if float64(g.below(scale)) < g.Density*scale {
					edges = append(edges, [2]int{a, b})
				}
			}
		}
		if connected(g.Agents, edges) {
			break
		}
	}
	return edges
}

func connected(nodes int, edges [][2]int) bool {
	reached := make([]bool, nodes)
	reached[0] = true
	for grew := true; grew; {
		grew = false
		for _, e := range edges {
			if reached[e[0]] != reached[e[1]] {
				reached[e[0]], reached[e[1]], grew = true, true, true
			}
		}
	}
	return !slices.Contains(reached, false)
}

// scaleFreeGraph follows Barabási and Albert. The first Links+2 agents form a clique, and each
// later one joins Links earlier ones, chosen in proportion to their degrees.
func (g *generator) scaleFreeGraph() (edges [][2]int) {
	var ends []int // each agent, once for every edge that it is on
	for b := range g.Agents {
		var earlier []int
		if b < g.Links+2 {
			earlier = upTo(b)
		} else {
			earlier = g.distinct(g.Links, ends)
		}
		for _, a := range earlier {
			edges, ends = append(edges, [2]int{a, b}), append(ends, a, b)
		}
	}
	return edges
}

func upTo(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}

// onGraph gives each agent a variable, and each edge a table, or one for each end.
// In coloring, only equal values cost.
func (g *generator) onGraph(edges [][2]int) error {
	for a := range g.Agents {
		g.addVariable("v"+strconv.Itoa(a), a)
	}
	cost := func(equal bool) Cost {
		if g.Family == "coloring" && !equal {
			return 0
		}
		return g.cost()
	}
	for _, e := range edges {
		name := fmt.Sprintf("c_%d_%d", e[0], e[1])
		if !g.Asymmetric {
			if err := g.addTable(name, e[:], cost); err != nil {
				return err
			}
			continue
		}
		for _, end := range e {
			if err := g.addTable(name+"_"+g.problem.Agents[end], slices.Clone(e[:]), cost); err != nil {
				return err
			}
			g.problem.Constraints[len(g.problem.Constraints)-1].Holder = new(end)
		}
	}
	return nil
}

// meetings gives an agent a variable for each meeting that it attends, with a cost for each time
// slot. The attendees of a meeting must agree, and no agent can be at two meetings at once.
func (g *generator) meetings() error {
	if g.Meetings*g.Attendees > min(draft.MaxVariables, draft.MaxValues/g.Values) {
		return fmt.Errorf("the problem would be past the limit of %d variables or %d values in all; use fewer meetings, attendees or values",
			draft.MaxVariables, draft.MaxValues)
	}
	diaries := make([][]int, g.Agents)
	for m := range g.Meetings {
		for seat, a := range g.distinct(g.Attendees, upTo(g.Agents)) {
			name := fmt.Sprintf("m%d_a%d", m, a)
			v := g.addVariable(name, a)
			err := g.addTable("cost_"+name, []int{v}, func(bool) Cost { return g.cost() })
			if seat > 0 {
				err = cmp.Or(err, g.addTable("agree_"+name, []int{v - 1, v}, forbidUnless(true)))
			}
			for _, other := range diaries[a] {
				clash := "clash_" + g.problem.Variables[other].Name + "_" + name
				err = cmp.Or(err, g.addTable(clash, []int{other, v}, forbidUnless(false)))
			}
			if err != nil {
				return err
			}
			diaries[a] = append(diaries[a], v)
		}
	}
	return nil
}

func forbidUnless(wanted bool) func(bool) Cost {
	return func(equal bool) Cost {
		if equal == wanted {
			return 0
		}
		return Forbidden
	}
}

func (g *generator) addVariable(name string, agent int) int {
	domain := make([]Value, g.Values)
	for i := range domain {
		domain[i] = Int(int64(i))
	}
	g.problem.Variables = append(g.problem.Variables, Variable{Name: name, Agent: agent, Domain: domain})
	return len(g.problem.Variables) - 1
}

// addTable adds a table on one or two variables. cost is told whether two have the same value.
func (g *generator) addTable(name string, scope []int, cost func(equal bool) Cost) error {
	size := g.Values
	if len(scope) == 2 {
		size *= g.Values
	}
	if g.entries += size; g.entries > draft.MaxEntries || len(g.problem.Constraints) == draft.MaxTables {
		return fmt.Errorf("the problem would be past the limit of %d constraints or %d combinations of values in all; make it smaller",
			draft.MaxTables, draft.MaxEntries)
	}
	costs := make([]Cost, size)
	for at := range costs {
		costs[at] = cost(at/g.Values == at%g.Values)
	}
	g.problem.Constraints = append(g.problem.Constraints, Constraint{Name: name, Scope: scope, Costs: costs})
	return nil
}
