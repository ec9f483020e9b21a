package bucket

import (
	"slices"

	"github.com/pcsyncbb/pcsyncbb/internal/crypto/number"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
)

// maxTogether is the most buckets that share their layers.
const maxTogether = 256

// Solve eliminates every variable that is in a table, and reads the best values back. choices has a
// place for each variable, with its Ranking; one that is in no table has been eliminated already,
// and its whole Choice is there. Solve returns a one-hot for each variable, and tables with no axis
// whose sum is the optimum. It clears the list of tables, so that their storage can go.
func Solve(e *secret.Engine, tables []Table, choices []Choice) (values []secret.Bits, optimum []Table) {
	buckets := make([][]Table, len(choices))
	file := func(t Table) {
		if len(t.Axes) == 0 {
			optimum = append(optimum, t)
			return
		}
		first := slices.MinFunc(t.Axes, func(a, b Axis) int { return a.Variable - b.Variable }).Variable
		buckets[first] = append(buckets[first], t)
	}
	for _, t := range tables {
		file(t)
	}
	clear(tables)

	axes, heights := shapes(buckets)
	lanes := func(variable int) int { return Entries(axes[variable]) }
	for _, group := range groups(heights, lanes) {
		results := make([]Table, len(group))
		e.Parallel(len(group), func(e *secret.Engine, i int) {
			if v := group[i]; buckets[v] != nil {
				results[i], choices[v] = Eliminate(e, buckets[v], choices[v].Ranking)
			}
		})
		for i, v := range group {
			if buckets[v] != nil {
				buckets[v] = nil
				file(results[i])
			}
		}
	}

	depths := make([]int, len(choices))
	for v, c := range slices.Backward(choices) {
		for _, a := range c.Separator {
			depths[v] = max(depths[v], depths[a.Variable]+1)
		}
	}
	values = make([]secret.Bits, len(choices))
	for _, group := range groups(depths, func(v int) int { return Entries(choices[v].Separator) / 16 }) {
		e.Parallel(len(group), func(e *secret.Engine, i int) {
			var separator []secret.Bits
			for _, a := range choices[group[i]].Separator {
				separator = append(separator, values[a.Variable])
			}
			values[group[i]] = choices[group[i]].Read(e, separator)
		})
	}
	return values, optimum
}

// shapes returns each bucket's axes, and the longest chain of buckets that it waits for.
func shapes(buckets [][]Table) (axes [][]Axis, heights []int) {
	axes, heights = make([][]Axis, len(buckets)), make([]int, len(buckets))
	for v, tables := range buckets {
		for _, t := range tables {
			axes[v] = Union(axes[v], t.Axes)
		}
		if len(axes[v]) > 1 {
			parent := axes[v][1].Variable
			axes[parent], heights[parent] = Union(axes[parent], axes[v][1:]), max(heights[parent], heights[v]+1)
		}
	}
	return axes, heights
}

// groups lists the variables by rising stage. Those of a group have one stage, and fit in a slice together.
func groups(stages []int, lanes func(variable int) int) (all [][]int) {
	order := make([]int, len(stages))
	for v := range order {
		order[v] = v
	}
	slices.SortStableFunc(order, func(a, b int) int { return stages[a] - stages[b] })
	used := 0
	for _, v := range order {
		last := len(all) - 1
		if used += lanes(v); last < 0 || stages[all[last][0]] != stages[v] || used > SliceLanes || len(all[last]) == maxTogether {
			all, last, used = append(all, nil), last+1, lanes(v)
		}
		all[last] = append(all[last], v)
	}
	return all
}

// Footprint is about the most bytes that Solve holds at a party, besides its inputs. It reads only shapes.
func Footprint(tables []Table, variables int) (bytes float64) {
	buckets := make([][]Table, variables)
	for _, t := range tables {
		if len(t.Axes) > 0 {
			first := Union(t.Axes)[0].Variable
			buckets[first] = append(buckets[first], t)
		}
	}
	axes, heights := shapes(buckets)
	bounds, waiting := make([]Bound, variables), make([]float64, variables)
	var live float64
	for _, v := range slices.Concat(groups(heights, func(int) int { return 0 })...) {
		if len(axes[v]) == 0 {
			continue
		}
		for _, t := range buckets[v] {
			bounds[v] = bounds[v].Plus(t.Bound)
		}
		entries, planes := float64(Entries(axes[v])), float64(bounds[v].Width()+1)
		separator := entries / float64(axes[v][0].Size)
		live += separator * (planes + float64(number.Width(uint64(axes[v][0].Size))))
		// A slice makes about eight numbers, and tables that were added ahead of the slices stay.
		bytes = max(bytes, live+planes*(8*min(entries, SliceLanes)+min(entries/4, 32*SliceLanes)))
		if live -= waiting[v]; len(axes[v]) > 1 {
			parent := axes[v][1].Variable
			bounds[parent], waiting[parent] = bounds[parent].Plus(bounds[v]), waiting[parent]+separator*planes
		}
	}
	return bytes
}
