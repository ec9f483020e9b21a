package xcsp

import (
	"slices"
	"strconv"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

const noOwner = -1

// makeParties makes each variable that has no owner a party of its own.
func (r *reader) makeParties() {
	for i, v := range r.draft.Variables {
		if v.Owner != noOwner {
			continue
		}
		name := v.Name
		for n := 2; ; n++ {
			if _, taken := r.agents[name]; !taken {
				break
			}
			name = v.Name + "_" + strconv.Itoa(n)
		}
		r.draft.Variables[i].Owner = r.agent(name)
	}
}

// placeShared gives each variable that still has no owner to an agent that knows it in FRODO: one
// that holds a constraint on it, or that a constraint with no holder joins to it. FRODO shows such
// an agent every constraint on the variable that has no holder, so it learns no further table here.
func (r *reader) placeShared() {
	variables, tables := r.draft.Variables, r.draft.Tables
	shared := func(v int) bool { return variables[v].Owner == noOwner }
	first := slices.IndexFunc(variables, func(v draft.Variable) bool { return v.Owner == noOwner })
	if first < 0 {
		return
	}
	var placed []int
	give := func(scope []int, agent int) {
		for _, v := range scope {
			if shared(v) {
				variables[v].Owner, placed = agent, append(placed, v)
			}
		}
	}
	open := map[int][]int{} // by variable, the tables that no agent knows yet
	for i, t := range tables {
		if t.Holder != nil {
			give(t.Scope, *t.Holder)
		} else if at := slices.IndexFunc(t.Scope, func(v int) bool { return !shared(v) }); at >= 0 {
			give(t.Scope, variables[t.Scope[at]].Owner)
		} else {
			for _, v := range t.Scope {
				open[v] = append(open[v], i)
			}
		}
	}
	for next := 0; next < len(placed); next++ {
		for _, i := range open[placed[next]] {
			give(tables[i].Scope, variables[placed[next]].Owner)
		}
	}
	for v := range variables {
		give([]int{v}, 0)
	}
	r.draft.Warn(variables[first].Pos, "variables with no agent (%d, the first %s) add no party: each goes to an agent that has a constraint on it, "+
		"or else to the first agent; give them an agent to choose", len(placed), draft.Quote(variables[first].Name))
}
