package oblivious

import (
	"math"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// A scope lists levels in rising order. That of a private table ends with a mark, which is the number
// of levels plus its holder. So tables of different holders never have the same scope.

// Unmarked returns a scope's levels.
func Unmarked(public *dcop.Public, scope []int) []int {
	if last := len(scope) - 1; last >= 0 && scope[last] >= len(public.Levels) {
		return scope[:last:last]
	}
	return scope
}

// Holder returns the party that inputs a table. For a shared one, that is its first level's owner.
func Holder(public *dcop.Public, scope []int) (party int, private bool) {
	if mark := scope[len(scope)-1] - len(public.Levels); mark >= 0 {
		return mark, true
	}
	return public.Levels[scope[0]].Owner, false
}

// ScopeLimit is above every level and mark.
func ScopeLimit(public *dcop.Public) int {
	if public.PrivateSpan > 0 {
		return len(public.Levels) + len(public.Parties)
	}
	return len(public.Levels)
}

// Joining returns all scopes but the shared unary ones, each once and in rising order.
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
	for _, level := range Unmarked(public, scope) {
		count *= public.Levels[level].Size
	}
	return count
}

// Valid reports whether a table can have a scope, whose numbers are below ScopeLimit.
func Valid(public *dcop.Public, scope []int) bool {
	levels, entries := Unmarked(public, scope), 1.0
	for i, level := range levels {
		if level >= len(public.Levels) || i > 0 && level <= levels[i-1] {
			return false
		}
		entries *= float64(public.Levels[level].Size)
	}
	return len(levels) > 0 && entries <= math.MaxInt32
}

// GatherScopes makes the graph public. Each table's holder tells the leader its scope, and the
// leader returns them all, as Joining does. That a level has a unary table is never said: all do.
func (s *Session) GatherScopes() (scopes [][]int, err error) {
	for _, t := range s.Tables {
		if holder, _ := Holder(s.Public, t.Scope); len(t.Scope) > 1 && holder == s.Self {
			scopes = append(scopes, t.Scope)
		}
	}
	if s.Self != Leader {
		s.Send(Leader, scopes)
		return nil, nil
	}
	for peer := range s.port.Peers() {
		theirs, err := s.Recv(peer, ScopeLimit(s.Public))
		if err != nil {
			return nil, err
		}
		for _, scope := range theirs {
			if !Valid(s.Public, scope) {
				return nil, s.Blame(peer)
			}
			if holder, _ := Holder(s.Public, scope); holder != peer {
				return nil, s.Blame(peer)
			}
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
	scopes, err := s.Recv(Leader, ScopeLimit(s.Public))
	if err == nil && slices.ContainsFunc(scopes, func(scope []int) bool { return !Valid(s.Public, scope) }) {
		err = s.Blame(Leader)
	}
	return Joining(scopes), err
}
