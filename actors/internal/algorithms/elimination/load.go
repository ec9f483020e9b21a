package elimination

import (
	"math"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious/bucket"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
)

const (
	// countable is the most entries for which the circuit is counted gate by gate. That takes up to half a second.
	countable = 5e8
	// addressable is the most entries in one bucket.
	addressable = 1 << 36
)

// roughly is the load of so many entries, at about three gates and a layer for each plane and slice.
func roughly(public *dcop.Public, entries, kept float64) oblivious.Load {
	planes := float64(bucket.Bound{Most: uint64(public.Infinity)}.Width())
	return oblivious.Load{Gates: 3 * planes * entries, Products: 3 * planes * entries, Layers: 8 * planes * entries / bucket.SliceLanes, Held: planes * kept}
}

// survey plans a run on a public graph. scopes has those of two levels or more, each once.
// If the graph is far too wide, there are no tasks, and the load is a rough lower bound.
func survey(public *dcop.Public, revealTotal bool, c oblivious.Committee, scopes [][]int) (f oblivious.Forecast, order []int, tasks []task) {
	sizes := make([]int, len(public.Levels))
	for l, level := range public.Levels {
		sizes[l] = level.Size
	}
	unmarked := make([][]int, len(scopes))
	for i, scope := range scopes {
		unmarked[i] = oblivious.Unmarked(public, scope)
	}
	o := bestOrder(sizes, unmarked)
	if f.Width = o.width; o.width > widest {
		o.entries, o.largest = max(o.entries, 1<<(widest+2)), max(o.largest, 1<<(widest+2))
	}
	if o.largest > addressable {
		f.Load = roughly(public, o.entries, o.largest)
		return f, nil, nil
	}
	tasks = assign(public, oblivious.WithUnary(public, scopes), o.levels)
	p := newPlan(public, revealTotal, o.levels, tasks)
	var load oblivious.Load
	if o.entries > countable {
		load = roughly(public, o.entries, 0)
	} else {
		load = load.With(c.Count(func(e *secret.Engine) { p.solve(e, p.blanks(e)) }))
	}
	c.Count(func(e *secret.Engine) {
		tables, _, _ := p.unpack(p.blanks(e))
		load.Held = bucket.Footprint(tables, len(o.levels))
	})
	for _, lanes := range p.lanes() {
		load.Inputs += float64(lanes)
	}
	f.Load = load
	return f, o.levels, tasks
}

func (h hidden) inputLoad() (load oblivious.Load) {
	n := len(h.Levels)
	for _, lanes := range h.Lanes() {
		load.Inputs += float64(lanes)
	}
	load.Held = 3*load.Inputs + float64(8*n*n*len(starts(n)))
	return load
}

// orderingLoad is the load of finding a hidden graph's order.
func (h hidden) orderingLoad(c oblivious.Committee) oblivious.Load {
	n, load := len(h.Levels), h.inputLoad()
	if h.TwoSided() {
		load.Gates, load.Held = load.Inputs, load.Held+load.Inputs
	}
	if n > 100 {
		return load.With(secret.Work{Gates: int64(2 * n * n * n * len(starts(n))), Layers: int64(80 * n)})
	}
	return load.With(c.Count(func(e *secret.Engine) { orderInSecret(e, n, e.Zeros(n*n)) }))
}

// forecast covers what follows the ordering.
func (h hidden) forecast(c oblivious.Committee, width int) oblivious.Forecast {
	return oblivious.Forecast{Width: width, Load: h.withWidth(width).load(c)}
}

func (h hidden) load(c oblivious.Committee) oblivious.Load {
	n, d, load := len(h.Levels), float64(h.Size), h.inputLoad()
	table, steps := math.Pow(d, float64(h.width)), float64(max(1, n-h.width)+1)
	// Four tables are alive at once, and the choices stay.
	rough := roughly(h.Public, steps*table*d*1.5, 4*table)
	load.Held += rough.Held + steps*table*math.Ceil(math.Log2(d)) + 2*float64(h.width)*table + roughly(h.Public, 0, 8*min(table*d, bucket.SliceLanes)).Held
	if steps*table*d > countable || n > 100 {
		load.Gates, load.Products, load.Layers = load.Gates+rough.Gates, load.Products+rough.Products, load.Layers+rough.Layers+float64(100*n)
		return load
	}
	return load.With(c.Count(func(e *secret.Engine) {
		var inputs []secret.Bits
		for _, lanes := range h.Lanes() {
			inputs = append(inputs, e.Zeros(lanes))
		}
		h.solve(e, h.Unpack(e, inputs), secretOrder{variables: e.Zeros(n * n), separators: e.Zeros(n * n)})
	}))
}
