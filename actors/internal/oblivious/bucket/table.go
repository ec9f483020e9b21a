// Package bucket has cost tables of secret bits, and one step of bucket elimination on them.
// Which tables there are, and their shapes, is public.
package bucket

import (
	"slices"

	"github.com/pcsyncbb/pcsyncbb/internal/crypto/number"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
)

// Axis is a variable of a table. Variables are numbered in the order in which they are eliminated.
type Axis struct{ Variable, Size int }

// Entries is the number of combinations of values.
func Entries(axes []Axis) int {
	entries := 1
	for _, a := range axes {
		entries *= a.Size
	}
	return entries
}

// Union returns the axes that are in any of the lists, by rising variable.
func Union(lists ...[]Axis) []Axis {
	all := slices.Concat(lists...)
	slices.SortFunc(all, func(a, b Axis) int { return a.Variable - b.Variable })
	return slices.Compact(all)
}

// Table has a lane for each combination of values. The last axis varies fastest.
type Table struct {
	Axes []Axis
	Cost number.Number
	// Forbidden has one plane, or none if no entry can be forbidden. The cost there is within Bound too.
	Forbidden number.Number
	Bound     Bound
}

// Key orders the entries: a forbidden one is above all others.
func (t Table) Key() number.Number { return slices.Concat(t.Cost, t.Forbidden) }

// view is a table in which some axes may be fixed.
type view struct {
	Table
	steps  []int // by axis
	offset int
}

func whole(t Table) view {
	v, step := view{Table: t, steps: make([]int, len(t.Axes))}, 1
	for i, a := range slices.Backward(t.Axes) {
		v.steps[i], step = step, step*a.Size
	}
	return v
}

// narrowed keeps count values of a variable, from first on.
func (v view) narrowed(variable, first, count int) view {
	if i := slices.IndexFunc(v.Axes, func(a Axis) bool { return a.Variable == variable }); i >= 0 {
		v.Axes = slices.Clone(v.Axes)
		v.Axes[i].Size, v.offset = count, v.offset+first*v.steps[i]
	}
	return v
}

// over returns a copy of the view with the given axes, which include its own.
func (v view) over(e *secret.Engine, axes []Axis) Table {
	strides := make([]secret.Stride, len(axes))
	for i, a := range axes {
		strides[i].Size = a.Size
		if own := slices.Index(v.Axes, a); own >= 0 {
			strides[i].Step = v.steps[own]
		}
	}
	layout := e.Layout(strides...)
	spread := func(plane secret.Bits) secret.Bits { return e.Spread(plane.Slice(v.offset, plane.Len()), layout) }
	return Table{Axes: axes, Cost: v.Cost.Map(spread), Forbidden: v.Forbidden.Map(spread), Bound: v.Bound}
}

// Over returns a copy of the table with the given axes, which include its own in any order.
func (t Table) Over(e *secret.Engine, axes []Axis) Table { return whole(t).over(e, axes) }

// fix returns a copy of the table without some axes, at one combination of their values.
func (t Table) fix(e *secret.Engine, axes []Axis, combination int) Table {
	v := whole(t)
	for _, a := range slices.Backward(axes) {
		v, combination = v.narrowed(a.Variable, combination%a.Size, 1), combination/a.Size
	}
	return v.over(e, slices.DeleteFunc(slices.Clone(t.Axes), func(a Axis) bool { return slices.Contains(axes, a) }))
}

// Add returns the sum of tables with the same axes. It uses up their storage.
func Add(e *secret.Engine, tables ...Table) Table {
	sum := Table{Axes: tables[0].Axes}
	costs := make([]number.Number, len(tables))
	var forbidden []secret.Bits
	for i, t := range tables {
		costs[i], forbidden, sum.Bound = t.Cost, append(forbidden, t.Forbidden...), sum.Bound.Plus(t.Bound)
	}
	if len(tables) == 1 {
		return tables[0]
	}
	e.Parallel(1+min(1, len(forbidden)), func(e *secret.Engine, task int) {
		if task == 0 {
			sum.Cost = number.Sum(e, sum.Bound.Width(), costs...)
		} else {
			sum.Forbidden = number.Number{number.Any(e, forbidden)}
		}
	})
	return sum
}

// addOver returns the sum of views, with the given axes.
func addOver(e *secret.Engine, axes []Axis, views ...view) Table {
	tables := make([]Table, len(views))
	for i, v := range views {
		tables[i] = v.over(e, axes)
	}
	return Add(e, tables...)
}

// pairUp adds two views at a time, those with the smallest sum first, while that has at most so many entries.
func pairUp(e *secret.Engine, views []view, most int) []view {
	for len(views) > 1 {
		// With many tables, only the smallest are tried.
		slices.SortStableFunc(views, func(a, b view) int { return Entries(a.Axes) - Entries(b.Axes) })
		least, first, second := most+1, 0, 0
		for j := range min(len(views), 16) {
			for i := range j {
				if entries := jointEntries(views[i].Axes, views[j].Axes); entries < least {
					least, first, second = entries, i, j
				}
			}
		}
		if least > most {
			break
		}
		// Small tables, and all that fit inside their sum, are added in one go.
		axes := Union(views[first].Axes, views[second].Axes)
		for _, v := range views {
			if joint := jointEntries(axes, v.Axes); joint <= most && e.Narrow(4*joint) {
				axes = Union(axes, v.Axes)
			}
		}
		var inside, outside []view
		for _, v := range views {
			if slices.ContainsFunc(v.Axes, func(a Axis) bool { return !slices.Contains(axes, a) }) {
				outside = append(outside, v)
			} else {
				inside = append(inside, v)
			}
		}
		views = append(outside, whole(addOver(e, axes, inside...)))
	}
	return views
}

func jointEntries(a, b []Axis) int {
	entries := Entries(a)
	for _, axis := range b {
		if !slices.Contains(a, axis) {
			entries *= axis.Size
		}
	}
	return entries
}
