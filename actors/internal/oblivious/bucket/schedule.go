package bucket

import (
	"slices"

	"github.com/pcsyncbb/pcsyncbb/internal/crypto/number"
)

// maxTogether is the most buckets that share their layers.
const maxTogether = 256

// largestKept is about the most entries in a table that one bucket hands to the next. Tests lower it.
var largestKept = 1 << 18

// schedule says in which order buckets are emptied. It follows from their shapes.
//
// The tables between the largest buckets would fill the memory. So the last axes of the largest, the
// outer ones, are fixed at one combination of values after another. A bucket that has them all hands its
// table to another such bucket, or to one that comes after them all, and so no work is done twice.
type schedule struct {
	// By variable: its bucket's axes, and the longest chain of buckets that it waits for.
	axes    [][]Axis
	heights []int
	outer   []Axis
	// These list the variables in the three phases.
	before, inParts, after []int
}

func newSchedule(b buckets) schedule {
	variables := len(b) - 1
	s := schedule{axes: make([][]Axis, variables), heights: make([]int, variables)}
	var largest []Axis
	for v, tables := range b[:variables] {
		for _, t := range tables {
			s.axes[v] = Union(s.axes[v], t.Axes)
		}
		if len(s.axes[v]) > 1 {
			separator := s.axes[v][1:]
			parent := separator[0].Variable
			s.axes[parent], s.heights[parent] = Union(s.axes[parent], separator), max(s.heights[parent], s.heights[v]+1)
			if Entries(separator) > Entries(largest) {
				largest = separator
			}
		}
	}
	inner := largest
	// Parts that were much smaller than a slice would waste layers.
	for Entries(inner) > largestKept && Entries(inner[:len(inner)-1]) >= largestKept/64 {
		inner = inner[:len(inner)-1]
	}
	s.outer = largest[len(inner):]
	for v, axes := range s.axes {
		switch {
		case len(axes) == 0:
		case len(s.outer) > 0 && v >= s.outer[0].Variable:
			s.after = append(s.after, v)
		case len(s.outer) > 0 && len(Union(axes, s.outer)) == len(axes):
			s.inParts = append(s.inParts, v)
		default:
			s.before = append(s.before, v)
		}
	}
	return s
}

// entries is the size of a bucket, or of one part of it.
func (s schedule) entries(variable int) int {
	if _, found := slices.BinarySearch(s.inParts, variable); found {
		return Entries(s.axes[variable]) / Entries(s.outer)
	}
	return Entries(s.axes[variable])
}

// groups lists variables by rising stage. Those of a group have one stage, and fit in a slice together.
func groups(variables, stages []int, lanes func(variable int) int) (all [][]int) {
	used := 0
	for _, v := range slices.SortedStableFunc(slices.Values(variables), func(a, b int) int { return stages[a] - stages[b] }) {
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
	b := newBuckets(variables, tables)
	s := newSchedule(b)
	bounds, waiting, choices := make([]Bound, variables), make([]float64, variables), 0.0
	var live float64
	for _, phase := range [][]int{s.before, s.inParts, s.after} {
		// What the buckets in parts are given stays until the last part.
		var given float64
		for _, v := range phase {
			if s.entries(v) < Entries(s.axes[v]) {
				given, waiting[v] = given+waiting[v], 0
			}
			choices += float64(Entries(s.axes[v][1:]) * number.Width(uint64(s.axes[v][0].Size-1)))
		}
		for _, v := range slices.Concat(groups(phase, s.heights, s.entries)...) {
			for _, t := range b[v] {
				bounds[v] = bounds[v].Plus(t.Bound)
			}
			entries, planes := float64(s.entries(v)), float64(bounds[v].Width()+1)
			result := planes * entries / float64(s.axes[v][0].Size)
			// A slice makes about eight numbers, and tables that were added ahead of the slices stay.
			bytes = max(bytes, choices+live+result+planes*(8*min(entries, SliceLanes)+min(entries/4, 32*SliceLanes)))
			if live -= waiting[v]; len(s.axes[v]) > 1 {
				parent := s.axes[v][1].Variable
				bounds[parent], waiting[parent], live = bounds[parent].Plus(bounds[v]), waiting[parent]+result, live+result
			}
		}
		live -= given
	}
	return bytes
}

// buckets holds each table under its lowest variable. The last place is for those with no axis.
type buckets [][]Table

func newBuckets(variables int, tables []Table) buckets {
	b := make(buckets, variables+1)
	for _, t := range tables {
		b.file(t)
	}
	return b
}

func (b buckets) file(t Table) {
	first := len(b) - 1
	for _, a := range t.Axes {
		first = min(first, a.Variable)
	}
	b[first] = append(b[first], t)
}
