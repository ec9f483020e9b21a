package search

import (
	"encoding/json"
	"errors"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/run"
)

// State is a party's part of the search between two rounds. It holds no comparator material,
// transfer or seed: those belong to one attempt. Its JSON form is stored, and must stay readable.
type State struct {
	Level       int          `json:"level"`
	Comparisons int64        `json:"comparisons"`
	Rounds      int64        `json:"rounds"`
	Optima      int64        `json:"optima"`
	Levels      []LevelState `json:"levels"`
	Bound       uint64       `json:"bound"`
	Best        map[int]int  `json:"best"`
}

// LevelState is the state of one level, down to the one with the torch.
type LevelState struct {
	Next int `json:"next"`
	// Parents, Shares and Values describe the live nodes. Only the owner has Values and Orders.
	Parents []int    `json:"parents"`
	Shares  []uint64 `json:"shares"`
	Values  []int    `json:"values"`
	Orders  []int    `json:"orders"`
}

// begin starts from the root, or from a checkpoint. Every live node then gets a fresh transfer and shift.
func (s *Search) begin() error {
	if journal := s.port.Journal(); journal != nil {
		if err := journal.Resume(s.load); err != nil {
			return err
		}
	}
	if s.tree.Rounds == 0 {
		if s.beam > 0 {
			if err := s.scout(); err != nil {
				return err
			}
		}
		s.shuffle(0)
	}
	for level := range max(0, s.tree.level) {
		if err := s.bind(level); err != nil {
			return err
		}
	}
	return nil
}

func (s *Search) checkpointDue() bool {
	journal := s.port.Journal()
	return journal != nil && journal.Due()
}

// record runs at the end of each round. Every party saves before it takes part in the next
// round, so the end of that round confirms the checkpoint.
func (s *Search) record(save bool) error {
	if journal := s.port.Journal(); journal != nil && s.saved == s.tree.Rounds-1 {
		journal.Confirm()
	}
	if save {
		return s.save()
	}
	return nil
}

func (s *Search) save() error {
	t, journal := s.tree, s.port.Journal()
	if journal == nil || s.saved == t.Rounds {
		return nil
	}
	state := State{Level: t.level, Comparisons: t.Comparisons, Rounds: t.Rounds, Optima: t.Optima, Bound: s.bound, Best: s.best}
	for level := range t.level + 1 {
		l := LevelState{Next: t.frames[level].next, Orders: s.orders[level]}
		if level < t.level || level == t.last() && len(t.frames[level].live) > 0 {
			l.Shares, l.Values = s.shares[level], s.values[level]
			for _, n := range t.frames[level].live {
				l.Parents = append(l.Parents, n.parent)
			}
		}
		state.Levels = append(state.Levels, l)
	}
	s.saved = t.Rounds
	own, err := json.Marshal(state)
	if err != nil {
		return err
	}
	return journal.Save(run.Checkpoint{Counts: t.Counts, Finished: t.complete(), Values: s.best, Own: own, Version1: true})
}

var errBadState = errors.New("it does not describe a search of this problem")

func (s *Search) load(c run.Checkpoint) error {
	var state State
	if json.Unmarshal(c.Own, &state) != nil {
		return errBadState
	}
	return s.restore(state)
}

func (s *Search) restore(state State) error {
	t := s.tree
	if state.Level < -1 || state.Level > t.last() || len(state.Levels) != state.Level+1 ||
		min(state.Comparisons, state.Rounds, state.Optima) < 0 || !s.fitsBest(state) {
		return errBadState
	}
	t.level, t.Counts = state.Level, run.Counts{Comparisons: state.Comparisons, Rounds: state.Rounds, Optima: state.Optima}
	s.bound, s.best, s.saved = state.Bound, state.Best, state.Rounds
	for level, l := range state.Levels {
		parents, size := t.parents(level), t.sizes[level]
		values, orders := 0, 0
		if s.owner(level) == s.self {
			values, orders = len(l.Parents), parents*size
		}
		if parents == 0 || l.Next < 0 || l.Next > parents*size || len(l.Parents) > t.maxWidth ||
			len(l.Shares) != len(l.Parents) || len(l.Values) != values || len(l.Orders) != orders ||
			!allBelow(l.Parents, parents) || !allBelow(l.Values, size) || !allBelow(l.Orders, size) {
			return errBadState
		}
		t.frames[level].next = l.Next
		for _, parent := range l.Parents {
			t.frames[level].live = append(t.frames[level].live, node{parent: parent})
		}
		s.shares[level], s.values[level], s.orders[level] = l.Shares, l.Values, l.Orders
	}
	if !t.complete() && len(t.plan().nodes) == 0 {
		return errBadState
	}
	return nil
}

func (s *Search) fitsBest(state State) bool {
	if state.Optima == 0 || state.Best == nil {
		return state.Optima == 0 && state.Best == nil
	}
	own := 0
	for level, size := range s.tree.sizes {
		if s.owner(level) == s.self {
			own++
			if value, ok := state.Best[level]; !ok || value < 0 || value >= size {
				return false
			}
		}
	}
	return len(state.Best) == own
}

func allBelow(numbers []int, limit int) bool {
	return !slices.ContainsFunc(numbers, func(n int) bool { return n < 0 || n >= limit })
}
