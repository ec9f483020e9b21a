package anneal

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithm"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious/oblivioustest"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret/secrettest"
)

// clearRun is all parties of a run in one place.
type clearRun struct {
	shape
	graph   graph
	plan    schedule
	state   *annealer
	owners  []*owner
	streams []*prg.Stream
}

// newClearRun gives party i the randomness of an agent whose source repeats the byte seed+i.
func newClearRun(e *secret.Engine, c oblivioustest.Case, s algorithm.Settings, seed byte) *clearRun {
	s.RevealTotal, s.Threshold = true, max(1, s.Threshold)
	r := &clearRun{shape: newShape(c.Public, s)}
	r.graph = r.newGraph(s, c.Scopes)
	r.plan, _ = r.survey(oblivious.NewCommittee(*c.Public, s), r.graph, s.Sweeps, 0)
	var inputs []secret.Bits
	for party, tables := range c.Tables {
		o := newOwner(c.Public, party, tables, r.format, r.size)
		input := r.input(s, party, tables, o)
		if len(input) != r.graph.lanes()[party] {
			panic("an input has the wrong length")
		}
		key := prg.NewKey([prg.SeedSize]byte(bytes.Repeat([]byte{seed + byte(party)}, prg.SeedSize)))
		inputs, r.owners, r.streams = append(inputs, e.Public(input)), append(r.owners, o), append(r.streams, key.Stream(1))
	}
	r.state = r.graph.build(e, inputs)
	r.state.forget(e, c.Public)
	return r
}

func (r *clearRun) noise(from, to int) (inputs [][]byte) {
	for party, o := range r.owners {
		inputs = append(inputs, o.noise(r.plan, from, to, r.streams[party]))
	}
	return inputs
}

func (r *clearRun) run(e *secret.Engine, g graph, from, to int, noise [][]byte) {
	var inputs []secret.Bits
	for _, input := range noise {
		inputs = append(inputs, e.Public(input))
	}
	r.sweeps(e, g, r.state, r.plan, from, to, inputs, func() bool { return true })
}

// InTheClear is Run on the clear back end.
func InTheClear(s algorithm.Settings, seed byte) func(*secret.Engine, oblivioustest.Case) oblivious.Answer {
	return func(e *secret.Engine, c oblivioustest.Case) oblivious.Answer {
		r := newClearRun(e, c, s, seed)
		for from := 0; from < r.plan.sweeps; from += epoch {
			to := min(from+epoch, r.plan.sweeps)
			r.run(e, r.graph, from, to, r.noise(from, to))
		}
		return r.state.answer(e, c.Public, true)
	}
}

// randomProblem is for a hidden graph if the seed is odd.
func randomProblem(seed uint64, sweeps int) (*dcop.Problem, algorithm.Settings) {
	hidden := seed % 2
	return oblivioustest.Problem(rand.New(rand.NewPCG(seed, 0)), []int{5, 2}[hidden]), algorithm.Settings{Sweeps: sweeps, HideTopology: hidden == 1}
}

// A feasible problem that a few sweeps do not solve optimally gets the default number.
func TestAnswersAreTrueAndMostlyOptimal(t *testing.T) {
	var solvable, optimal [2]int
	for seed := range uint64(150) {
		p, settings := randomProblem(seed, 12)
		if seed%4 >= 2 {
			oblivioustest.WithHolders(rand.New(rand.NewPCG(seed, 1)), p, !settings.HideTopology)
		}
		best, err := p.SolvePlain(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		want, _ := p.Evaluate(best)
		solve := func() (found, isOptimal bool) {
			got, total := oblivioustest.Solve(t, p, seed, InTheClear(settings, byte(seed)))
			if cost, feasible := p.Evaluate(got); got != nil && (!feasible || cost != total) {
				t.Fatalf("seed %d: %v costs %d (feasible: %t), and the total is %d", seed, got, cost, feasible, total)
			}
			return got != nil, got != nil && total == want
		}
		found, isOptimal := solve()
		if best == nil {
			continue
		}
		if settings.Sweeps = 0; !isOptimal {
			found, isOptimal = solve()
		}
		if solvable[seed%2]++; isOptimal {
			optimal[seed%2]++
		} else if !found {
			t.Errorf("seed %d: found no feasible assignment", seed)
		}
	}
	for i, name := range []string{"public", "hidden"} {
		t.Logf("%s: %d of %d feasible problems were solved optimally", name, optimal[i], solvable[i])
		if solvable[i] < 40 || 100*optimal[i] < 95*solvable[i] {
			t.Error("those are too few")
		}
	}
}

func TestLooseBoundsCostNoQuality(t *testing.T) {
	for _, hidden := range []bool{false, true} {
		var tight, loose, single dcop.Cost
		for seed := range uint64(4) {
			p := oblivioustest.Dense(rand.New(rand.NewPCG(seed, 2)), slices.Repeat([]int{4}, 10)...)
			solve := func(sweeps int, factor dcop.Cost) dcop.Cost {
				_, total := oblivioustest.Solve(t, p, seed, func(e *secret.Engine, c oblivioustest.Case) oblivious.Answer {
					c.Public.LevelSpan, c.Public.TableSpan, c.Public.Infinity = factor*c.Public.LevelSpan, factor*c.Public.TableSpan, factor*c.Public.Infinity
					return InTheClear(algorithm.Settings{Sweeps: sweeps, HideTopology: hidden}, byte(seed))(e, c)
				})
				return total
			}
			tight, loose, single = tight+solve(40, 1), loose+solve(40, 1000), single+solve(1, 1)
		}
		if 100*loose > 102*tight || loose >= single {
			t.Errorf("hidden %t: the costs are %d with tight bounds, %d with loose ones, and %d after one sweep", hidden, tight, loose, single)
		}
	}
}

// oneMove is a graph whose every sweep is that move.
type oneMove struct {
	graph
	move move
}

func (g oneMove) sweep(int, kind) []move { return []move{g.move} }

// keys decodes some sweeps of a party's noise, by level, sweep and value.
func (r *clearRun) keys(party, sweeps int, input []byte) map[int][][]uint64 {
	keys := map[int][][]uint64{}
	for l, level := range r.Levels {
		for sweep := 0; sweep < sweeps && level.Owner == party; sweep++ {
			row := make([]uint64, r.size(l))
			for i, bit := range input[:len(row)*r.noisePlanes()] {
				row[i%len(row)] |= uint64(bit) << (i / len(row))
			}
			keys[l], input = append(keys[l], row), input[len(row)*r.noisePlanes():]
		}
	}
	return keys
}

func (r *clearRun) current() (values []int) {
	for _, hot := range r.state.split(r.state.current) {
		if bytes.Count(hot.Share(), []byte{1}) != 1 {
			panic("a value is not a one-hot")
		}
		values = append(values, slices.Index(hot.Share(), 1))
	}
	return values
}

// plainCost is what a move of some variables minimises: their noise, and their tables with a penalty for each ban.
func (r *clearRun) plainCost(c oblivioustest.Case, sweep int, noise [][]byte, moving []int) func(values []int) uint64 {
	keys := map[int][]uint64{}
	for _, v := range moving {
		keys[v] = r.keys(r.Levels[v].Owner, 1, noise[r.Levels[v].Owner])[v][0]
	}
	return func(values []int) (sum uint64) {
		for _, v := range moving {
			if keys[v][values[v]]>>(fraction+r.noiseWidth()) > 0 {
				return math.MaxUint64
			}
			sum += keys[v][values[v]]
		}
		for _, scope := range c.Scopes {
			if !slices.ContainsFunc(scope, func(v int) bool { return keys[v] != nil }) {
				continue
			}
			holder, at, padding := scope[0], 0, false
			if r.padded > 0 {
				holder = moving[0]
			}
			for _, v := range scope {
				at, padding = at*r.Levels[v].Size+values[v], padding || values[v] >= r.Levels[v].Size
			}
			party := r.Levels[holder].Owner
			switch table, _ := oblivious.Find(c.Tables[party], scope); {
			case padding:
			case table.Costs[at] == dcop.Forbidden && r.plan.strictness(sweep) == maxStrictness:
				sum += 15 << (r.width - r.coarse) << fraction
			case table.Costs[at] == dcop.Forbidden:
				sum += r.owners[party].scales[holder].largest << r.plan.strictness(sweep) << fraction
			default:
				sum += uint64(table.Costs[at]) >> r.coarse << fraction
			}
		}
		return sum
	}
}

// least tries all values of the moving variables.
func (r *clearRun) least(cost func([]int) uint64, values, moving []int) uint64 {
	if len(moving) == 0 {
		return cost(values)
	}
	least := uint64(math.MaxUint64)
	for value := range r.size(moving[0]) {
		values[moving[0]] = value
		least = min(least, r.least(cost, values, moving[1:]))
	}
	return least
}

func TestAMoveTakesTheLeastOfNoisePlusCosts(t *testing.T) {
	inTrees := 0
	for seed := range uint64(150) {
		p, settings := randomProblem(seed, 6)
		c := oblivioustest.Split(t, p)
		if _, err := secrettest.Run([]int{2048, 0, 16}[seed%3], seed, func(e *secret.Engine) {
			r := newClearRun(e, c, settings, byte(seed))
			for sweep := range settings.Sweeps {
				for _, m := range r.graph.sweep(sweep, kind(sweep%3)) {
					before, noise := r.current(), r.noise(sweep, sweep+1)
					r.run(e, oneMove{r.graph, m}, sweep, sweep+1, noise)
					// On a hidden graph and in a crowd, each variable moves as if it were the only one.
					after, want, groups := r.current(), slices.Clone(before), [][]int{nil}
					for _, n := range m {
						if want[n.variable] = after[n.variable]; settings.HideTopology || kind(sweep%3) == crowds {
							groups = append(groups, []int{n.variable})
						} else if groups[0] = append(groups[0], n.variable); n.parent >= 0 {
							inTrees++
						}
					}
					if !slices.Equal(after, want) {
						t.Fatalf("seed %d: the move %v took %v to %v", seed, m, before, after)
					}
					for _, moving := range groups {
						cost, chosen := r.plainCost(c, sweep, noise, moving), slices.Clone(before)
						for _, v := range moving {
							chosen[v] = after[v]
						}
						if got, least := cost(chosen), r.least(cost, slices.Clone(before), moving); got != least {
							t.Fatalf("seed %d: the move %v costs %d, and could cost %d", seed, m, got, least)
						}
					}
				}
			}
		}); err != nil {
			t.Fatal(err)
		}
	}
	if inTrees < 100 {
		t.Errorf("only %d variables moved with a parent", inTrees)
	}
}

// Two variables of one owner have only unary costs, so in each of two sweeps the least noise is their choice.
func TestPrivacyNoiseIsIndependentAndFollowsTheTemperature(t *testing.T) {
	const draws = 20_000
	costs := []dcop.Cost{0, 90, 40, dcop.Forbidden}
	p := oblivioustest.Dense(rand.New(rand.NewPCG(0, 0)), 4, 4)
	p.Variables[1].Agent, p.Constraints = 0, []dcop.Constraint{{Name: "a", Scope: []int{0}, Costs: costs}, {Name: "b", Scope: []int{1}, Costs: costs}}
	var r *clearRun
	if _, err := secrettest.Run(0, 0, func(e *secret.Engine) {
		r = newClearRun(e, oblivioustest.Split(t, p), algorithm.Settings{Sweeps: 100}, 1)
	}); err != nil {
		t.Fatal(err)
	}
	for _, from := range []int{0, 60} {
		chance := func(sweep, value int) float64 {
			var sum float64
			temperature := r.plan.temperature(from+sweep, r.owners[0].scales[0])
			for _, cost := range costs {
				sum += math.Exp(-float64(cost) / temperature)
			}
			return math.Exp(-float64(costs[value])/temperature) / sum
		}
		seen := map[[4]int]float64{}
		for range draws {
			var choices [4]int
			for level, sweeps := range r.keys(0, 2, r.noise(from, from+2)[0]) {
				for sweep, row := range sweeps {
					choices[2*level+sweep] = slices.Index(row, slices.Min(row))
				}
			}
			seen[choices]++
		}
		for i := range 256 {
			choices, want := [4]int{i & 3, i >> 2 & 3, i >> 4 & 3, i >> 6}, float64(draws)
			for at, value := range choices {
				want *= chance(at%2, value)
			}
			if got := seen[choices]; math.Abs(got-want) > 5*math.Sqrt(want)+min(3, draws*want) {
				t.Fatalf("leak: from sweep %d, the choices %v came %.0f times in place of %.0f", from, choices, got, want)
			}
		}
	}
}
