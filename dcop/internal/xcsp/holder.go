package xcsp

import (
	"bytes"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

// Public is the agent that FRODO gives a constraint that every agent may know.
const Public = "PUBLIC"

// holder returns the one agent that knows a constraint, or nil if the owners of its variables do.
func (r *reader) holder(e *element) (*int, error) {
	name := e.get("agent")
	_, known := r.agents[name]
	switch {
	case !e.has("agent") || name == Public || r.firstReading:
		return nil, nil
	case name == "":
		return nil, e.pos.Errorf("the constraint's agent is empty; name the one agent that knows it, or remove the attribute")
	case !known && r.declaresAgents:
		return nil, missing(e.pos, "agent", name, r.agents)
	case !known && len(r.agents) >= draft.MaxVariables:
		return nil, tooManyAgents(e.pos)
	}
	return new(r.agent(name)), nil
}

// hasTwoCosts reports whether the first tuple of a relation is as in "5 7: 0 1".
func hasTwoCosts(e *element) bool {
	prefix, _, found := bytes.Cut(e.text, []byte(":"))
	return found && twoCosts(prefix) != nil
}

// twoCosts returns the words of a text that has exactly two, and else nil.
func twoCosts(text []byte) (words [][]byte) {
	for word := range bytes.FieldsSeq(text) {
		if words = append(words, word); len(words) > 2 || bytes.ContainsRune(word, '|') {
			return nil
		}
	}
	if len(words) < 2 {
		return nil
	}
	return words
}

// twoSided defines a relation of DCOPSolver's ADCOP files. Each constraint on it is two tables:
// the first costs are known to the owner of its first variable, and the second to that of its second.
func (r *reader) twoSided(rel relation) (definition, error) {
	if !r.asymmetric || rel.arity != 2 {
		return nil, rel.lineAt(0).Errorf(`a tuple has two costs; that needs arity 2, and type="ADCOP" on <presentation>`)
	}
	r.defaultToZero(&rel)
	sides := [2]relation{rel, rel}
	sides[0].side, sides[1].side = new(0), new(1)
	return func(e *element, scope []int) error {
		if e.has("agent") {
			return e.pos.Errorf("relation %s has a cost for each side, so no one agent knows it; remove the constraint's agent", draft.Quote(rel.get("name")))
		}
		for i := range sides {
			if err := r.addRelation(&sides[i], e, scope); err != nil {
				return err
			}
			table := len(r.draft.Tables) - 1
			r.fills = append(r.fills, func() error { // A shared variable has no owner yet.
				r.draft.Tables[table].Holder = new(r.draft.Variables[scope[i]].Owner)
				return nil
			})
		}
		return nil
	}, nil
}
