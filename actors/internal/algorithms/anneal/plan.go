package anneal

import (
	"math"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithm"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
)

const (
	defaultSweeps = 500
	maxSweeps     = 1 << 24
	// Where a time is given in place of sweeps, they stay within these.
	fewestFitted, mostFitted = 100, 20_000
)

// newShape and newGraph work from public values. scopes is for a public graph.
func newShape(public *dcop.Public, s algorithm.Settings) shape {
	// No party but the leader counts the tables, so the format allows for very many.
	const tables = 1 << 20
	if p := oblivious.Pad(public, false); s.HideTopology {
		return shape{public, newFormat(public, p.Bound.Width(), tables, p.Pads), s.RevealTotal, p.Size}
	}
	width := max(oblivious.Bound(public, []int{0}).Width(), oblivious.Bound(public, []int{0, len(public.Levels)}).Width())
	return shape{public, newFormat(public, width, tables, false), s.RevealTotal, 0}
}

func (s shape) newGraph(settings algorithm.Settings, scopes [][]int) graph {
	switch {
	case !settings.HideTopology:
		return newPublicGraph(s, scopes)
	case s.PrivateSpan > 0:
		return completeGraph{s, oblivious.Pad(s.Public, s.revealTotal)}
	}
	return hiddenGraph{s, s.slots(settings)}
}

// input is a party's first one. It needs no scopes but its own.
func (s shape) input(settings algorithm.Settings, self int, tables []oblivious.Table, o *owner) []byte {
	switch {
	case !settings.HideTopology:
		return s.publicInput(self, tables, o)
	case s.PrivateSpan > 0:
		return completeGraph{s, oblivious.Pad(s.Public, s.revealTotal)}.input(self, tables, o)
	}
	return hiddenGraph{s, s.slots(settings)}.input(tables, o)
}

func (s shape) slots(settings algorithm.Settings) int {
	if settings.MaxDegree > 0 {
		return min(settings.MaxDegree, len(s.Levels)-1)
	}
	return len(s.Levels) - 1
}

// noiseLanes returns the length of each party's noise for some sweeps.
func (s shape) noiseLanes(sweeps int) []int {
	lanes := make([]int, len(s.Parties))
	for l, level := range s.Levels {
		lanes[level.Owner] += sweeps * s.size(l) * s.noisePlanes()
	}
	return lanes
}

// sweeps runs those of an epoch, from the parties' noise. It asks proceed before each move, and reports false if that does.
func (s shape) sweeps(e *secret.Engine, g graph, a *annealer, plan schedule, from, to int, inputs []secret.Bits, proceed func() bool) bool {
	noise := make([]secret.Bits, len(s.Levels))
	for l, level := range s.Levels {
		noise[l] = inputs[level.Owner].Cut((to - from) * s.size(l) * s.noisePlanes())
	}
	for sweep := from; sweep < to; sweep++ {
		a.setStrictness(e, plan.strictness(sweep))
		for _, m := range g.sweep(sweep, plan.kind(sweep)) {
			// The first sweep is never cut short, so that there is a best assignment to open.
			if sweep > 0 && !proceed() {
				return false
			}
			a.step(e, m, func(v int) secret.Bits { return noise[v].Row(sweep-from, s.size(v)*s.noisePlanes()) })
		}
		if plan.totals(sweep) {
			a.keepIfBest(e, s.Public)
		}
	}
	return true
}

// survey picks the schedule, and counts its load from one sweep of each kind. With no sweeps given,
// it takes as many as fit in so many seconds, or with none of those the default.
func (s shape) survey(c oblivious.Committee, g graph, sweeps int, seconds float64) (schedule, oblivious.Load) {
	var single, forest, total, start oblivious.Load
	for _, lanes := range g.lanes() {
		start.Inputs += float64(lanes)
	}
	var noise float64
	for _, lanes := range s.noiseLanes(1) {
		noise += float64(lanes)
	}
	start.Held = float64(g.entries()*(s.width+maxStrictness))*1.5 + float64(4*epoch*noise)
	c.Count(func(e *secret.Engine) {
		var inputs []secret.Bits
		for _, lanes := range g.lanes() {
			inputs = append(inputs, e.Zeros(lanes))
		}
		a := g.build(e, inputs)
		a.forget(e, s.Public)
		a.setStrictness(e, 1)
		start = start.With(e.Work())
		count := func(work func()) oblivious.Load {
			before := e.Work()
			work()
			return oblivious.Load{}.With(e.Work()).Plus(-1, oblivious.Load{}.With(before))
		}
		sweep := func(k kind) {
			for _, m := range g.sweep(0, k) {
				a.step(e, m, func(v int) secret.Bits { return e.Zeros(s.size(v) * s.noisePlanes()) })
			}
		}
		single, total = count(func() { sweep(crowds) }), count(func() { a.keepIfBest(e, s.Public) })
		if g.hasTrees() {
			forest = count(func() { sweep(trees) })
		}
	})
	// Trees get half of the time where hard constraints can stall single moves. Elsewhere they get a quarter,
	// and less on a dense graph, where a tree covers few of its variables' tables.
	forests, each := 0, single.Plus(0.16, total)
	if ratio := c.Effort(forest) / c.Effort(single); g.hasTrees() && ratio < 100 {
		if !s.forbids {
			ratio *= max(3, g.degree())
		}
		forests = 1 + int(math.Round(ratio))
		each = each.Plus(1/float64(forests), forest.Plus(-1, single))
	}
	// Noise is dealt as inputs are, but is not kept.
	each.Gates += noise / 8
	if sweeps == 0 && seconds == 0 {
		sweeps = defaultSweeps
	} else if sweeps == 0 {
		sweeps = int(max(fewestFitted, min(seconds/c.Effort(each), mostFitted)))
	}
	return newSchedule(len(s.Levels), sweeps, forests), start.Plus(float64(sweeps), each).Plus(1, total).Plus(0.5, forest)
}
