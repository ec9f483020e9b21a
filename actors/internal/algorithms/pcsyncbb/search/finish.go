package search

import (
	"github.com/pcsyncbb/pcsyncbb/actors/internal/machine"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// revealTotal runs the share update once more, down the one path of the optimum and on the
// original tables, and opens the sum. No share of the bound is used, so no offset is revealed.
// The limits on the tables keep the total within 64 bits.
func (s *Search) revealTotal() (*dcop.Cost, error) {
	path := s.aside(64, newPlan(s.public.Levels, s.self, s.original))
	share := []uint64{0}
	for level := range path.values {
		if s.owner(level) == s.self {
			path.values[level] = []int{s.best[level]}
		}
		path.tree.frames[level].live = []node{{}}
		if err := path.update(round{level: level, nodes: []node{{}}}, path.values[level], share); err != nil {
			return nil, err
		}
		if err := path.bind(level); err != nil {
			return nil, err
		}
	}
	total, err := s.port.Sum(share[0])
	if err != nil {
		return nil, err
	}
	return new(dcop.Cost(total)), nil
}

// finish ends the run. A verdict is sent to all parties before its sender's goodbye, so after
// this they all hold the same tree and optimum, wherever each was when it stopped.
func (s *Search) finish(complete bool) error {
	err := s.port.Farewell(complete, func(from int, m messages.Message) error {
		switch m.(type) {
		case *messages.Shifts, *messages.Entries, *messages.Ranking, *messages.Summand: // for a step that will not end
			return nil
		}
		if s.open == nil || from != s.owner(s.open.level) {
			return s.blame(from, machine.ErrUnexpected)
		}
		return s.accept(m)
	})
	if err != nil {
		return err
	}
	return s.save()
}

func broadcast(port Port, parties, self int, message func() messages.Message) {
	for peer := range parties {
		if peer != self {
			port.Send(peer, message())
		}
	}
}
