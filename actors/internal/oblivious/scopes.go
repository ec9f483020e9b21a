package oblivious

import (
	"math"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// Joining returns the scopes of two levels or more, each once and in rising order.
func Joining(scopes [][]int) [][]int {
	joining := slices.DeleteFunc(slices.Clone(scopes), func(scope []int) bool { return len(scope) < 2 })
	slices.SortFunc(joining, slices.Compare)
	return slices.CompactFunc(joining, slices.Equal)
}

// WithUnary adds the scope of each level's own table.
func WithUnary(public *dcop.Public, scopes [][]int) [][]int {
	all := slices.Clone(scopes)
	for level := range public.Levels {
		all = append(all, []int{level})
	}
	return all
}

// Entries is the size of the table with a scope.
func Entries(public *dcop.Public, scope []int) int {
	count := 1
	for _, level := range scope {
		count *= public.Levels[level].Size
	}
	return count
}

// Rising reports whether a list of levels is a scope.
func Rising(scope []int) bool {
	for i := 1; i < len(scope); i++ {
		if scope[i] <= scope[i-1] {
			return false
		}
	}
	return len(scope) > 0
}

// GatherScopes makes the graph public. Each table's first owner tells the leader its scope, and the
// leader returns them all, as Joining does. That a level has a unary table is never said: all do.
func (s *Session) GatherScopes() (scopes [][]int, err error) {
	for _, t := range s.Tables {
		if len(t.Scope) > 1 && s.Public.Levels[t.Scope[0]].Owner == s.Self {
			scopes = append(scopes, t.Scope)
		}
	}
	if s.Self != Leader {
		s.Send(Leader, scopes)
		return nil, nil
	}
	for peer := range s.port.Peers() {
		theirs, err := s.Recv(peer, len(s.Public.Levels))
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(theirs, func(scope []int) bool {
			return !Rising(scope) || !tabular(s.Public, scope) || s.Public.Levels[scope[0]].Owner != peer
		}) {
			return nil, s.Blame(peer)
		}
		scopes = append(scopes, theirs...)
	}
	return Joining(scopes), nil
}

// ShareScopes gives all computing parties what the leader has gathered.
func (s *Session) ShareScopes(scopes [][]int) ([][]int, error) {
	if s.Self == Leader {
		for party := 1; party < s.Size(); party++ {
			s.Send(party, scopes)
		}
	}
	if s.Self == Leader || !s.Computes() {
		return scopes, nil
	}
	scopes, err := s.Recv(Leader, len(s.Public.Levels))
	if err == nil && slices.ContainsFunc(scopes, func(scope []int) bool { return !Rising(scope) || !tabular(s.Public, scope) }) {
		err = s.Blame(Leader)
	}
	return Joining(scopes), err
}

// tabular reports whether a table can have this scope.
func tabular(public *dcop.Public, scope []int) bool {
	entries := 1.0
	for _, level := range scope {
		entries *= float64(public.Levels[level].Size)
	}
	return entries <= math.MaxInt32
}
