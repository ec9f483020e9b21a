package party

import (
	"github.com/pcsyncbb/pcsyncbb/actors/internal/machine"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// PackScopes returns a message that lists the scopes.
func PackScopes(scopes [][]int) *messages.Scopes {
	m := &messages.Scopes{}
	for _, scope := range scopes {
		m.Arities = append(m.Arities, uint32(len(scope)))
		for _, level := range scope {
			m.Levels = append(m.Levels, uint32(level))
		}
	}
	return m
}

// UnpackScopes reports false unless each scope has rising levels of a problem with this many.
func UnpackScopes(m *messages.Scopes, levels int) (scopes [][]int, ok bool) {
	rest := m.GetLevels()
	for _, arity := range m.GetArities() {
		if arity == 0 || uint64(arity) > uint64(len(rest)) {
			return nil, false
		}
		scope := make([]int, arity)
		for i, level := range rest[:arity] {
			if scope[i] = int(level); level >= uint32(levels) || i > 0 && level <= rest[i-1] {
				return nil, false
			}
		}
		scopes, rest = append(scopes, scope), rest[arity:]
	}
	return scopes, len(rest) == 0
}

// ExchangeScopes sends each peer a list of scopes, and returns by party those that it was sent, which
// must all fit. It ignores stops, so it is for the very start of a program.
func (p Port) ExchangeScopes(levels int, scopesFor func(peer int) [][]int, fits func(peer int, scope []int) bool) ([][][]int, error) {
	for peer := range p.Peers() {
		p.Send(peer, PackScopes(scopesFor(peer)))
	}
	theirs := make([][][]int, len(p.Names))
	for peer := range p.Peers() {
		m, err := p.Drain(peer)
		if err != nil {
			return nil, err
		}
		list, ok := m.(*messages.Scopes)
		if ok {
			theirs[peer], ok = UnpackScopes(list, levels)
		}
		for _, scope := range theirs[peer] {
			ok = ok && fits(peer, scope)
		}
		if !ok {
			return nil, p.Blame(peer, machine.ErrUnexpected)
		}
	}
	return theirs, nil
}
