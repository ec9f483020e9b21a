package elimination

import (
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious/bucket"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// A task is one party's public part in a run on a public graph.
type task struct {
	// held lists the scopes of the tables that this party brings in. Each table has one holder.
	held [][]int
	// local lists, in order, own levels whose whole bucket this party knows. It eliminates those in the clear.
	local []int
}

// assign gives each table a holder, and finds the buckets that their owners know. scopes has every
// table, the unary ones included.
func assign(public *dcop.Public, scopes [][]int, order []int) []task {
	const everyOwner, nobody = -1, -2
	type entry struct {
		scope []int
		// knower is the one party that knows a private table or the result of a bucket, or nobody. All owners know a shared table.
		knower int
		given  bool
	}
	tasks, place := make([]task, len(public.Parties)), places(order)
	buckets := make([][]entry, len(order)+1) // the last is for tables on no variable with a choice
	file := func(e entry) {
		at := earliest(e.scope, place, len(order))
		buckets[at] = append(buckets[at], e)
	}
	for _, scope := range scopes {
		knower, private := oblivious.Holder(public, scope)
		if !private {
			knower = everyOwner
		}
		file(entry{scope, knower, true})
	}
	for at, entries := range buckets {
		knower := nobody
		if at < len(order) {
			owner := public.Levels[order[at]].Owner
			if !slices.ContainsFunc(entries, func(e entry) bool { return e.knower != everyOwner && e.knower != owner }) {
				knower, tasks[owner].local = owner, append(tasks[owner].local, order[at])
			}
		}
		var joint []int
		for _, e := range entries {
			if joint = append(joint, e.scope...); e.given {
				holder := knower
				if holder == nobody {
					holder, _ = oblivious.Holder(public, e.scope)
				}
				tasks[holder].held = append(tasks[holder].held, e.scope)
			}
		}
		if at < len(order) {
			if rest := separator(public, joint, order[at]); len(rest) > 0 {
				file(entry{rest, knower, false})
			}
		}
	}
	return tasks
}

func places(order []int) map[int]int {
	place := make(map[int]int, len(order))
	for at, level := range order {
		place[level] = at
	}
	return place
}

// earliest returns the first place of any level in a scope, or none.
func earliest(scope []int, place map[int]int, none int) int {
	for _, level := range scope {
		if at, ok := place[level]; ok {
			none = min(none, at)
		}
	}
	return none
}

// separator returns, in rising order, the levels in joint that have a choice of values, but one.
func separator(public *dcop.Public, joint []int, but int) []int {
	slices.Sort(joint)
	return slices.DeleteFunc(slices.Compact(joint), func(level int) bool {
		return level == but || level >= len(public.Levels) || public.Levels[level].Size == 1
	})
}

// shape is what is public of a table.
type shape struct {
	scope []int
	bound bucket.Bound
}

// script spells out a task. A party's input has the Worse bits of each local bucket, then the
// remaining tables, and then its shifts.
type script struct {
	task
	// shapes has the held tables, and then the result of each local bucket.
	shapes []shape
	// buckets lists the shapes in each local bucket, and remaining those in none.
	buckets   [][]int
	remaining []int
}

func (t task) script(public *dcop.Public) script {
	s, place := script{task: t}, places(t.local)
	buckets := make([][]int, len(t.local)+1)
	file := func(table shape) {
		at := earliest(table.scope, place, len(t.local))
		buckets[at], s.shapes = append(buckets[at], len(s.shapes)), append(s.shapes, table)
	}
	for _, scope := range t.held {
		file(shape{scope, oblivious.Bound(public, scope)})
	}
	for at, level := range t.local {
		var result shape
		for _, i := range buckets[at] {
			result.scope, result.bound = append(result.scope, s.shapes[i].scope...), result.bound.Plus(s.shapes[i].bound)
		}
		result.scope = separator(public, result.scope, level)
		file(result)
	}
	s.buckets, s.remaining = buckets[:len(t.local)], buckets[len(t.local)]
	return s
}

// result is the shape of what a local bucket gives.
func (s script) result(at int) shape { return s.shapes[len(s.held)+at] }

// lanes is the length of the party's input.
func (s script) lanes(public *dcop.Public, revealTotal bool) int {
	lanes := oblivious.ShiftWidth(public, revealTotal)
	for at, level := range s.local {
		lanes += oblivious.Entries(public, s.result(at).scope) * public.Levels[level].Size
	}
	for _, i := range s.remaining {
		lanes += oblivious.Entries(public, s.shapes[i].scope) * oblivious.Planes(s.shapes[i].bound, public.Forbids)
	}
	return lanes
}
