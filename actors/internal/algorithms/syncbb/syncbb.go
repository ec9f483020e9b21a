// Package syncbb is Hirayama and Yokoo's synchronous branch and bound (CP 1997). It protects
// nothing: the CPA's cost and the bound travel with the torch, and a private table is sent to the
// owner of its last level.
package syncbb

import (
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithms/baseline"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// Algorithm is SyncBB.
var Algorithm = baseline.Algorithm{
	Caveat:    "syncbb protects nothing: assignments, their costs and the bound travel in the clear",
	HandsOver: true,
	Steps: func(p *baseline.Program) baseline.Steps {
		return &syncBB{Program: p, totals: make([][]uint64, p.Depth()), next: make([]int, p.Depth())}
	},
}

type syncBB struct {
	*baseline.Program
	// By own level: the CPA's cost with each value, and the next value to try.
	totals [][]uint64
	next   []int
	// At the keeper: the best assignment that has arrived, and its cost or else the first bound.
	best     []uint32
	bestCost uint64
}

func (s *syncBB) Begin() (err error) {
	s.Torch.Bound, err = s.FirstBound(0)
	s.bestCost = s.Torch.Bound
	return err
}

func (s *syncBB) Enter(level int) error {
	if level == s.Depth() {
		return s.Unexpected(s.Owner(level - 1))
	}
	s.totals[level], s.next[level] = s.Price(level), 0
	for value := range s.totals[level] {
		s.totals[level][value] += s.Torch.Cost
	}
	return nil
}

func (s *syncBB) Advance(level int) (int, error) {
	for s.next[level] < len(s.totals[level]) {
		value := s.next[level]
		s.next[level]++
		s.Counts.Comparisons++
		cost := s.totals[level][value]
		if cost >= s.Torch.Bound {
			continue
		}
		s.Values[level], s.Torch.Cost = uint32(value), cost
		if level+1 < s.Depth() {
			return level + 1, nil
		}
		s.Torch.Bound = cost
		if m := (&messages.OpenSolution{Values: slices.Clone(s.Values), Cost: cost}); s.Self == s.Keeper {
			s.keep(m)
		} else {
			s.Port.Send(s.Keeper, m)
		}
	}
	return level - 1, nil
}

func (s *syncBB) keep(m *messages.OpenSolution) {
	s.best, s.bestCost = m.GetValues(), m.GetCost()
	s.Counts.Optima++
}

func (s *syncBB) Serve(from int, m messages.Message) error {
	solution, ok := m.(*messages.OpenSolution)
	if !ok || s.Self != s.Keeper || from != s.Owner(s.Depth()-1) || !s.Fits(solution.GetValues(), s.Depth()) {
		return s.Unexpected(from)
	}
	s.keep(solution)
	return nil
}

func (s *syncBB) Decide(decisions []*messages.Decision) error {
	// The torch may have overtaken the solution that set its bound.
	for last := s.Owner(s.Depth() - 1); decisions[s.Self].GetComplete() && s.bestCost > s.Torch.Bound; {
		m, err := s.Port.Recv(last)
		if err == nil {
			err = s.Serve(last, m)
		}
		if err != nil {
			return err
		}
	}
	for level, value := range s.best {
		d := decisions[s.Owner(level)]
		d.Values = append(d.Values, value)
	}
	for _, d := range decisions {
		d.Improvements = s.Counts.Optima
	}
	return nil
}

func (*syncBB) Open(d *messages.Decision) ([]uint32, error) { return d.GetValues(), nil }
