package oblivious

import "slices"

// Joining returns the scopes of two levels or more, each once and in rising order.
func Joining(scopes [][]int) [][]int {
	joining := slices.DeleteFunc(slices.Clone(scopes), func(scope []int) bool { return len(scope) < 2 })
	slices.SortFunc(joining, slices.Compare)
	return slices.CompactFunc(joining, slices.Equal)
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
		if slices.ContainsFunc(theirs, func(scope []int) bool { return !Rising(scope) || s.Public.Levels[scope[0]].Owner != peer }) {
			return nil, s.Blame(peer)
		}
		scopes = append(scopes, theirs...)
	}
	return Joining(scopes), nil
}
