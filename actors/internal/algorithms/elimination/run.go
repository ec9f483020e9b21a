package elimination

import (
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/number"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
)

// This file has the two protocols, as one party runs them.

func runPublic(s *oblivious.Session, accept func(oblivious.Forecast) error) (answer oblivious.Answer, err error) {
	// 1. The leader gathers the scopes, and plans.
	scopes, err := s.GatherScopes()
	if err != nil {
		return answer, err
	}
	var order []int
	var tasks []task
	f, err := s.Announce(func() (f oblivious.Forecast) {
		f, order, tasks = survey(s.Public, s.Settings.RevealTotal, s.Committee, scopes)
		return f
	})
	if err != nil {
		return answer, err
	}
	if err := accept(f); err != nil {
		return answer, err
	}
	s.Begin(f)
	own, p, err := handOut(s, order, tasks)
	if err != nil {
		return answer, err
	}

	// 2. Each party eliminates what it alone needs to know, and inputs the rest.
	input, ok := own.input(s.Public, s.Settings.RevealTotal, s.Tables)
	if !ok {
		return answer, s.Blame(oblivious.Leader)
	}
	inputs, err := s.Input(input, p.lanes)
	if err != nil {
		return answer, err
	}

	// 3. The committee eliminates the other variables, and reads all values back.
	err = s.Compute(func(e *secret.Engine) { answer = p.solve(e, inputs) })
	return answer, err
}

// handOut gives each guest its task, and each computing party the whole plan.
func handOut(s *oblivious.Session, order []int, tasks []task) (own script, p *plan, err error) {
	if s.Self == oblivious.Leader {
		whole := pack(order, tasks...)
		for party := 1; party < s.Parties; party++ {
			if party < s.Size() {
				s.Send(party, whole)
			} else {
				s.Send(party, pack(nil, tasks[party]))
			}
		}
	} else {
		lists, err := s.Recv(oblivious.Leader, oblivious.ScopeLimit(s.Public))
		if err != nil {
			return own, nil, err
		}
		if order, tasks = unpack(lists); !s.Computes() && len(tasks) == 1 && tasks[0].valid(s.Public) {
			return tasks[0].script(s.Public), nil, nil
		}
		if !s.Computes() || !plausible(s, order, tasks) {
			return own, nil, s.Blame(oblivious.Leader)
		}
	}
	p = newPlan(s.Public, s.Settings.RevealTotal, order, tasks)
	return p.scripts[s.Self], p, nil
}

// valid is all that a guest can check of its task.
func (t task) valid(public *dcop.Public) bool {
	return len(places(t.local)) == len(t.local) && !slices.ContainsFunc(t.local, func(level int) bool { return level >= len(public.Levels) }) &&
		!slices.ContainsFunc(t.held, func(scope []int) bool { return !oblivious.Valid(public, scope) })
}

// plausible checks a plan by making its tasks again, from its scopes and its order.
func plausible(s *oblivious.Session, order []int, tasks []task) bool {
	var scopes [][]int
	for _, t := range tasks {
		scopes = append(scopes, t.held...)
	}
	var open []int // levels with a choice of values
	for l, level := range s.Public.Levels {
		if level.Size > 1 {
			open = append(open, l)
		}
	}
	if !slices.Equal(slices.Sorted(slices.Values(order)), open) || slices.ContainsFunc(scopes, func(scope []int) bool { return !oblivious.Valid(s.Public, scope) }) {
		return false
	}
	return slices.EqualFunc(pack(nil, tasks...), pack(nil, assign(s.Public, oblivious.WithUnary(s.Public, oblivious.Joining(scopes)), order)...), slices.Equal)
}

// pack lists the order, and then each task: its local levels, the scopes that it holds, and an empty list.
func pack(order []int, tasks ...task) [][]int {
	lists := [][]int{order}
	for _, t := range tasks {
		lists = append(append(append(lists, t.local), t.held...), nil)
	}
	return lists
}

func unpack(lists [][]int) (order []int, tasks []task) {
	if len(lists) == 0 {
		return nil, nil
	}
	for order, lists = lists[0], lists[1:]; len(lists) > 1; {
		end := 1 + slices.IndexFunc(lists[1:], func(scope []int) bool { return len(scope) == 0 })
		if end == 0 {
			return nil, nil
		}
		tasks, lists = append(tasks, task{local: lists[0], held: lists[1:end]}), lists[end+1:]
	}
	return order, tasks
}

func runHidden(s *oblivious.Session, accept func(oblivious.Forecast) error) (answer oblivious.Answer, err error) {
	// 1. Every pair has a table and an edge bit. The committee orders the graph.
	h, n := hidden{Padded: oblivious.Pad(s.Public, s.Settings.RevealTotal)}, len(s.Public.Levels)
	f, err := s.Announce(func() oblivious.Forecast { return oblivious.Forecast{Load: h.orderingLoad(s.Committee)} })
	if err != nil {
		return answer, err
	}
	f.Preliminary = true
	if err := accept(f); err != nil {
		return answer, err
	}
	s.Begin(f)
	inputs, err := s.Input(h.Input(s.Self, s.Tables), h.Lanes)
	if err != nil {
		return answer, err
	}
	var g oblivious.Graph
	var order secretOrder
	var shown secret.Bits
	bound, lanes := s.Settings.MaxWidth, number.Width(uint64(n))
	if err := s.Compute(func(e *secret.Engine) {
		g, inputs = h.Unpack(e, inputs), nil
		order = orderInSecret(e, n, g.Edges)
		if shown = e.Concat(order.width...); bound > 0 {
			shown = number.Less(e, number.Public(e, []uint64{uint64(min(bound, n))}, lanes), order.width)
		}
	}); err != nil {
		return answer, err
	}

	// 2. The width is opened, or only whether it is over the agreed bound.
	if bound > 0 {
		lanes = 1
	}
	opened, err := s.Reveal(shown, lanes)
	if err != nil {
		return answer, err
	}
	width := int(number.Read(opened))
	if bound > 0 {
		if width != 0 {
			return answer, overWidth(s.Settings)
		}
		width = bound
	}
	if f, err = s.Announce(func() oblivious.Forecast { return h.forecast(s.Committee, width) }); err != nil {
		return answer, err
	}
	if err := accept(f); err != nil {
		return answer, err
	}
	s.Begin(f)

	// 3. The committee eliminates along the secret order.
	err = s.Compute(func(e *secret.Engine) { answer = h.withWidth(width).solve(e, g, order) })
	return answer, err
}
