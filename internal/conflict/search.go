package conflict

import (
	"context"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// search is backtracking that keeps every table arc consistent. It branches on the variable
// with the fewest values for the dead ends that its tables have caused (dom/wdeg), and restarts,
// so that it soon turns to the part of the problem that conflicts.
type search struct {
	ctx       context.Context
	variables []*variable
	tables    []*table
	capped    bool
	// slack is the cap, less the constant and every table's floor. Without a cap, costs count as 0.
	slack    dcop.Cost
	queue    []*table
	trail    []func() // undoes the changes, last first
	deadEnds int      // that are left before a restart
}

type variable struct {
	size   int
	live   []int // the values still possible; the others lie past its length
	tables []*table
	least  [][]dcop.Cost // its row of each of those tables' least
	weight int
}

type table struct {
	position int
	costs    []dcop.Cost
	scope    []*variable
	least    [][]dcop.Cost // by place in the scope and value: the least cost of a live combination
	floor    dcop.Cost     // the least cost of any
	queued   bool
	used     bool // it has removed a value or taken slack
}

// refute judges a set of constraints. With Infeasible, it returns those that the proof used, in order.
func refute(ctx context.Context, p *dcop.Problem, set []int, capped bool) (Verdict, []int) {
	s := newSearch(ctx, p, set, capped)
	if s.slack <= 0 {
		return Infeasible, nil
	}
	for patience := 10; ctx.Err() == nil; patience += patience / 2 {
		s.deadEnds = patience
		for _, t := range s.tables {
			t.used = false
			s.enqueue(t)
		}
		switch s.solve() {
		case Feasible:
			return Feasible, nil
		case Infeasible:
			var used []int
			for _, t := range s.tables {
				if t.used {
					used = append(used, t.position)
				}
			}
			return Infeasible, used
		case Unknown:
			s.undo(0)
		}
	}
	return Unknown, nil
}

func newSearch(ctx context.Context, p *dcop.Problem, set []int, capped bool) *search {
	s := &search{ctx: ctx, capped: capped, slack: 1}
	if capped {
		s.slack = max(*p.Cap, p.Constant) - p.Constant
	}
	variables := make([]*variable, len(p.Variables))
	for _, position := range set {
		t := &table{position: position, costs: p.Constraints[position].Costs}
		for _, i := range p.Constraints[position].Scope {
			if variables[i] == nil {
				variables[i] = &variable{size: len(p.Variables[i].Domain)}
				for value := range variables[i].size {
					variables[i].live = append(variables[i].live, value)
				}
				s.variables = append(s.variables, variables[i])
			}
			v, row := variables[i], make([]dcop.Cost, variables[i].size)
			t.scope, t.least = append(t.scope, v), append(t.least, row)
			v.tables, v.least, v.weight = append(v.tables, t), append(v.least, row), v.weight+1
		}
		s.tables = append(s.tables, t)
	}
	return s
}

// solve searches the live values. It gives Unknown if it is out of time or of dead ends.
func (s *search) solve() Verdict {
	for s.deadEnds > 0 {
		if verdict := s.propagate(); verdict != Feasible {
			return verdict
		}
		v := s.nextVariable()
		if v == nil {
			return Feasible
		}
		value, mark := v.cheapest(), len(s.trail)
		s.keep(v, nil, func(x int) bool { return x == value })
		if verdict := s.solve(); verdict != Infeasible {
			return verdict
		}
		s.undo(mark)
		s.keep(v, nil, func(x int) bool { return x != value })
	}
	return Unknown
}

// nextVariable returns nil if each has one value left.
func (s *search) nextVariable() (best *variable) {
	for _, v := range s.variables {
		if len(v.live) > 1 && (best == nil || len(v.live)*best.weight < len(best.live)*v.weight) {
			best = v
		}
	}
	return best
}

// cheapest guesses the best value, from what the tables held when they were last revised.
func (v *variable) cheapest() (best int) {
	lowest := 0.0
	for i, value := range v.live {
		sum := 0.0
		for _, row := range v.least {
			sum += float64(row[value])
		}
		if i == 0 || sum < lowest {
			best, lowest = value, sum
		}
	}
	return best
}

// propagate revises the queued tables until none is left, which it calls Feasible.
func (s *search) propagate() Verdict {
	verdict := Feasible
	for len(s.queue) > 0 {
		t := s.queue[0]
		s.queue, t.queued = s.queue[1:], false
		switch {
		case verdict != Feasible:
		case s.ctx.Err() != nil:
			verdict = Unknown
		case !s.revise(t):
			verdict, t.used = Infeasible, true
			s.deadEnds--
			for _, v := range t.scope {
				v.weight++
			}
		}
	}
	return verdict
}

// revise removes the values for which t has no combination within the slack. It reports whether any are left.
func (s *search) revise(t *table) bool {
	for place, v := range t.scope {
		for _, value := range v.live {
			t.least[place][value] = dcop.Forbidden
		}
	}
	floor, limit := s.scan(t, 0, 0), t.floor+s.slack
	if floor >= limit {
		return false
	}
	if rise := floor - t.floor; rise > 0 {
		t.floor, s.slack, t.used = floor, s.slack-rise, true
		s.trail = append(s.trail, func() { t.floor, s.slack = t.floor-rise, s.slack+rise })
	}
	for place, v := range t.scope {
		if s.keep(v, t, func(value int) bool { return t.least[place][value] < limit }) {
			t.used = true
		}
	}
	return true
}

// scan fills t.least from the live combinations that extend the first places, whose values
// are the digits of at. It returns their least cost.
func (s *search) scan(t *table, place, at int) dcop.Cost {
	if place == len(t.scope) {
		if s.capped || t.costs[at] == dcop.Forbidden {
			return t.costs[at]
		}
		return 0
	}
	v, floor := t.scope[place], dcop.Forbidden
	for _, value := range v.live {
		cost := s.scan(t, place+1, at*v.size+value)
		t.least[place][value], floor = min(t.least[place][value], cost), min(floor, cost)
	}
	return floor
}

// keep narrows v to the wanted values. If that removes any, it queues v's tables other than the cause.
func (s *search) keep(v *variable, cause *table, wanted func(value int) bool) (removed bool) {
	before := len(v.live)
	for i, value := range slices.Backward(v.live) {
		if last := len(v.live) - 1; !wanted(value) {
			v.live[i], v.live[last] = v.live[last], value
			v.live = v.live[:last]
		}
	}
	if len(v.live) == before {
		return false
	}
	s.trail = append(s.trail, func() { v.live = v.live[:before] })
	for _, t := range v.tables {
		if t != cause {
			s.enqueue(t)
		}
	}
	return true
}

func (s *search) enqueue(t *table) {
	if !t.queued {
		s.queue, t.queued = append(s.queue, t), true
	}
}

func (s *search) undo(mark int) {
	for _, step := range slices.Backward(s.trail[mark:]) {
		step()
	}
	s.trail = s.trail[:mark]
}
