package bucket

import (
	"slices"

	"github.com/pcsyncbb/pcsyncbb/internal/crypto/number"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
)

// SliceLanes is about how many entries of a large bucket are worked on at once.
// More would save layers, but every party would then touch more memory than the caches hold.
const SliceLanes = 1 << 15

// Choice holds a variable's best value for each combination of its separator's values.
type Choice struct {
	Axis
	Separator []Axis
	// Ranking has a distinct number for each value. The lowest wins a tie.
	Ranking number.Number
	// Best has the ranking of the best value. If it is nil, Worse has a row for each combination,
	// with a lane set for each value that is not among the best.
	Best, Worse number.Number
}

// Eliminate adds tables that all hold one variable, their lowest. It returns the least sum over that
// variable's values, as a table on the other variables, and the choices that give it.
func Eliminate(e *secret.Engine, tables []Table, ranking number.Number) (Table, Choice) {
	var axes []Axis
	var least Table
	views, forbids := make([]view, len(tables)), 0
	for i, t := range tables {
		views[i], axes, least.Bound, forbids = whole(t), Union(axes, t.Axes), least.Bound.Plus(t.Bound), max(forbids, len(t.Forbidden))
	}
	least.Axes = axes[1:]
	if Entries(axes) > SliceLanes {
		views = pairUp(e, views, min(32*SliceLanes, Entries(axes)/4))
	}
	keys := number.Zeros(e, Entries(least.Axes), least.Bound.Width()+forbids)
	choice := Choice{Axis: axes[0], Separator: least.Axes, Ranking: ranking, Best: number.Zeros(e, keys.Len(), len(ranking))}
	result, done := slices.Concat(choice.Best, keys), 0
	inSlices(axes, 1, views, func(axes []Axis, views []view) {
		e.Scratch(func(e *secret.Engine) {
			lanes := Entries(axes[1:])
			var sum Table
			if e.Narrow(Entries(axes)) {
				sum = addOver(e, axes, views...)
			} else {
				sum = addOver(e, axes, pairUp(e, slices.Clone(views), Entries(axes)-1)...)
			}
			ranks := ranking.Map(func(plane secret.Bits) secret.Bits { return e.Repeat(plane, lanes) })
			result.Slice(done, done+lanes).Set(number.Min(e, slices.Concat(ranks, sum.Key()), lanes, 0))
			done += lanes
		})
	})
	least.Cost, least.Forbidden = keys[:len(keys)-forbids], keys[len(keys)-forbids:]
	return least, choice
}

// inSlices visits a bucket in order, a slice at a time, by narrowing its axes from the next on.
func inSlices(axes []Axis, next int, views []view, visit func([]Axis, []view)) {
	if next == len(axes) || Entries(axes) <= SliceLanes {
		visit(axes, views)
		return
	}
	axis := axes[next]
	step := max(1, SliceLanes/(Entries(axes)/axis.Size))
	for first := 0; first < axis.Size; first += step {
		part, parts := slices.Clone(axes), make([]view, len(views))
		part[next].Size = min(step, axis.Size-first)
		for i, v := range views {
			parts[i] = v.narrowed(axis.Variable, first, part[next].Size)
		}
		inSlices(part, next+1, parts, visit)
	}
}

// Read returns the best value as a one-hot, given a one-hot for each variable of the separator.
func (c Choice) Read(e *secret.Engine, separator []secret.Bits) secret.Bits {
	if c.Best != nil {
		return number.Find(e, c.Ranking, number.Lookup(e, separator, c.Best))
	}
	keys := slices.Concat(c.Ranking, number.Lookup(e, separator, c.Worse)).Clone(e)
	return number.Find(e, c.Ranking, number.Min(e, keys, 1, 0)[:len(c.Ranking)])
}
