package elimination

import (
	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious/bucket"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/number"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
)

// plan is the whole of a run on a public graph. All of it is public.
type plan struct {
	public      *dcop.Public
	revealTotal bool
	order       []int
	scripts     []script // by party
}

func newPlan(public *dcop.Public, revealTotal bool, order []int, tasks []task) *plan {
	p := &plan{public: public, revealTotal: revealTotal, order: order}
	for _, t := range tasks {
		p.scripts = append(p.scripts, t.script(public))
	}
	return p
}

// lanes returns the length of each party's input.
func (p *plan) lanes() (lanes []int) {
	for _, s := range p.scripts {
		lanes = append(lanes, s.lanes(p.public, p.revealTotal))
	}
	return lanes
}

// blanks returns inputs for an engine that only counts.
func (p *plan) blanks(e *secret.Engine) (inputs []secret.Bits) {
	for _, lanes := range p.lanes() {
		inputs = append(inputs, e.Zeros(lanes))
	}
	return inputs
}

// unpack cuts up the parties' inputs. A level's variable is its place in the order.
func (p *plan) unpack(inputs []secret.Bits) (tables []bucket.Table, choices []bucket.Choice, shifts []number.Number) {
	place := places(p.order)
	axesOf := func(scope []int) (axes []bucket.Axis) {
		for _, level := range oblivious.Unmarked(p.public, scope) {
			if size := p.public.Levels[level].Size; size > 1 {
				axes = append(axes, bucket.Axis{Variable: place[level], Size: size})
			}
		}
		return axes
	}
	choices = make([]bucket.Choice, len(p.order))
	for party, s := range p.scripts {
		input := inputs[party]
		for at, level := range s.local {
			c := bucket.Choice{Axis: axesOf([]int{level})[0], Separator: axesOf(s.result(at).scope)}
			c.Worse = number.Cut(&input, bucket.Entries(c.Separator)*c.Size, 1)
			choices[c.Variable] = c
		}
		for _, i := range s.remaining {
			tables = append(tables, oblivious.CutTable(&input, axesOf(s.shapes[i].scope), s.shapes[i].bound, p.public.Forbids))
		}
		if width := oblivious.ShiftWidth(p.public, p.revealTotal); width > 0 {
			shifts = append(shifts, number.Cut(&input, 1, width))
		}
	}
	return tables, choices, shifts
}

// solve is the circuit.
func (p *plan) solve(e *secret.Engine, inputs []secret.Bits) oblivious.Answer {
	tables, choices, shifts := p.unpack(inputs)
	sizes := make([]int, len(p.order))
	for v, level := range p.order {
		sizes[v] = p.public.Levels[level].Size
	}
	for v, ranking := range number.Rankings(e, sizes) {
		choices[v].Ranking = ranking
	}
	chosen, optimum := bucket.Solve(e, tables, choices)
	values := make([]secret.Bits, len(p.public.Levels))
	for level := range values {
		values[level] = e.Public([]byte{1}) // stays for a level with one value
	}
	for v, level := range p.order {
		values[level] = chosen[v]
	}
	return oblivious.NewAnswer(e, p.public, p.revealTotal, values, optimum, shifts)
}
