package baseline

import (
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/search"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// syncBB is Hirayama and Yokoo's synchronous branch and bound (CP 1997). It protects nothing:
// the CPA's cost and the bound travel with the torch.
type syncBB struct {
	*Program
	// By own level: the CPA's cost with each value, and the next value to try.
	totals [][]uint64
	next   []int
	// At the keeper: the best assignment that has arrived, and its cost or else the first bound.
	best     []uint32
	bestCost uint64
}

// SyncBB returns a party's side of SyncBB.
func SyncBB(view dcop.View, costs *search.Costs) *Program {
	p := newProgram(view, costs)
	p.algorithm = &syncBB{Program: p, totals: make([][]uint64, p.depth()), next: make([]int, p.depth())}
	return p
}

func (s *syncBB) begin() (err error) {
	s.torch.bound, err = s.firstBound(0)
	s.bestCost = s.torch.bound
	return err
}

func (s *syncBB) enter(level int) error {
	if level == s.depth() {
		return s.unexpected(s.owner(level - 1))
	}
	s.totals[level], s.next[level] = s.price(level), 0
	for value := range s.totals[level] {
		s.totals[level][value] += s.torch.cost
	}
	return nil
}

func (s *syncBB) advance(level int) (int, error) {
	for s.next[level] < len(s.totals[level]) {
		value := s.next[level]
		s.next[level]++
		s.counts.Comparisons++
		cost := s.totals[level][value]
		if cost >= s.torch.bound {
			continue
		}
		s.values[level], s.torch.cost = uint32(value), cost
		if level+1 < s.depth() {
			return level + 1, nil
		}
		s.torch.bound = cost
		if m := (&messages.OpenSolution{Values: slices.Clone(s.values), Cost: cost}); s.self == s.keeper {
			s.keep(m)
		} else {
			s.port.Send(s.keeper, m)
		}
	}
	return level - 1, nil
}

func (s *syncBB) keep(m *messages.OpenSolution) {
	s.best, s.bestCost = m.GetValues(), m.GetCost()
	s.counts.Optima++
}

func (s *syncBB) serve(from int, m messages.Message) error {
	solution, ok := m.(*messages.OpenSolution)
	if !ok || s.self != s.keeper || from != s.owner(s.depth()-1) || !s.fits(solution.GetValues(), s.depth()) {
		return s.unexpected(from)
	}
	s.keep(solution)
	return nil
}

func (s *syncBB) decide(decisions []*messages.Decision) error {
	// The torch may have overtaken the solution that set its bound.
	for last := s.owner(s.depth() - 1); decisions[s.self].GetComplete() && s.bestCost > s.torch.bound; {
		m, err := s.port.Recv(last)
		if err == nil {
			err = s.serve(last, m)
		}
		if err != nil {
			return err
		}
	}
	for level, value := range s.best {
		d := decisions[s.owner(level)]
		d.Values = append(d.Values, value)
	}
	for _, d := range decisions {
		d.Improvements = s.counts.Optima
	}
	return nil
}

func (*syncBB) open(d *messages.Decision) ([]uint32, error) { return d.GetValues(), nil }
