package wcsp

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
	"github.com/pcsyncbb/pcsyncbb/dcop/internal/source"
)

const (
	// infinite is the cost of a forbidden combination.
	infinite = math.MaxInt64
	// maxSteps bounds the work on all the global functions of a file.
	maxSteps = 1 << 24
)

// network is what both formats build: whole costs, to be minimised.
type network struct {
	tokens
	draft    *draft.Draft
	bound    int64 // a cost that reaches it is forbidden
	constant int64
	numbers  []draft.Value // every domain of numbers is a start of this one
	follows  []int         // for each variable, the last of the file's own that comes no later in the search
	names    map[string]int
	steps    int
	// alldiffs wait until it is known which costs no solution can pay.
	alldiffs []alldiff
}

func newNetwork(f source.File) network {
	return network{tokens: newTokens(f), draft: &draft.Draft{}, names: map[string]int{}}
}

// function is the head of a cost function.
type function struct {
	pos   draft.Pos
	name  string
	scope []int
}

// plus and times stop at the ends of the range, and keep infinite.
func plus(a, b int64) int64 {
	switch {
	case a == infinite || b == infinite || b > 0 && a > infinite-b:
		return infinite
	case b < 0 && a < -infinite-b:
		return -infinite
	}
	return a + b
}

// times takes no negative number.
func times(a, b int64) int64 {
	if b > 0 && a > infinite/b {
		return infinite
	}
	return a * b
}

func (n *network) cost(c int64) draft.Cost {
	if c >= n.bound {
		return draft.Forbidden()
	}
	return draft.Integer(c)
}

func (n *network) size(v int) int { return len(n.draft.Variables[v].Domain) }

func (n *network) sizes(scope []int) (sizes []int) {
	for _, v := range scope {
		sizes = append(sizes, n.size(v))
	}
	return sizes
}

// combinations is the size of the one table that would hold a scope, or infinite if none may.
func (n *network) combinations(scope []int) int64 {
	product := int64(1)
	for _, v := range scope {
		product = times(product, int64(n.size(v)))
	}
	if product > draft.MaxTable || len(scope) > draft.MaxArity {
		return infinite
	}
	return product
}

// numbered returns the domain 0 to size-1. A negative size marks an interval variable, which has the same values.
func (n *network) numbered(size int) []draft.Value {
	size = max(size, -size)
	if n.err == nil {
		n.err = draft.CheckDomain(n.pos, size)
	}
	if n.err != nil {
		return nil
	}
	for len(n.numbers) < size {
		n.numbers = append(n.numbers, draft.Int(int64(len(n.numbers))))
	}
	return n.numbers[:size:size]
}

// addVariable adds one of the file's own variables, as a party.
func (n *network) addVariable(name string, domain []draft.Value) {
	if n.err != nil {
		return
	}
	v := len(n.draft.Variables)
	n.draft.Agents, n.follows = append(n.draft.Agents, name), append(n.follows, v)
	_, n.err = n.draft.AddVariable(draft.Variable{Pos: n.pos, Name: name, Owner: v, Domain: domain})
}

// addAuxiliary gives the owner of variable v another, which is searched after the variable last.
func (n *network) addAuxiliary(f function, size, v, last int) (added int) {
	domain, number := n.numbered(size), len(n.draft.Variables)-len(n.draft.Agents)
	if n.err != nil {
		return 0
	}
	if number == 0 {
		n.draft.Warn(f.pos, "constraint %s is too wide for one table, so it has auxiliary variables, as later ones may; "+
			"their values tell their owners something of the other variables in its scope", draft.Quote(f.name))
	}
	n.follows = append(n.follows, last)
	added, n.err = n.draft.AddVariable(draft.Variable{Pos: f.pos, Name: draft.AuxiliaryPrefix + strconv.Itoa(number), Owner: v, Domain: domain})
	return added
}

// addTable adds a table with one cost throughout, and returns it. After a fault it returns nothing.
// A function's later tables get a number after its name.
func (n *network) addTable(f function, scope []int, fill int64) (costs []draft.Cost) {
	if n.err != nil {
		return nil
	}
	name := f.name
	for n.names[name] > 0 {
		n.names[f.name]++
		name = f.name + "_" + strconv.Itoa(n.names[f.name])
	}
	n.names[name] = 1
	costs, n.err = n.draft.AddTable(f.pos, name, scope)
	cost := n.cost(fill)
	for i := range costs {
		costs[i] = cost
	}
	return costs
}

// tabulate adds the table of a formula.
func (n *network) tabulate(f function, scope []int, formula func(values []int) int64) {
	costs, sizes, values := n.addTable(f, scope, 0), n.sizes(scope), make([]int, len(scope))
	for at := range costs {
		costs[at] = n.cost(formula(values))
		for i := len(values) - 1; i >= 0; i-- {
			if values[i] = (values[i] + 1) % sizes[i]; values[i] > 0 {
				break
			}
		}
	}
}

// spend counts work on a global function, and reports whether it may go on.
func (n *network) spend(f function, steps int) bool {
	if n.steps += steps; n.steps > maxSteps && n.err == nil {
		n.err = f.pos.Errorf("the global cost functions are past the limit of %d steps to turn them into tables; use fewer, or narrower ones", maxSteps)
	}
	return n.err == nil
}

// finish adds what waited, given the least cost that no solution can pay, and puts each auxiliary
// variable straight after those that decide it.
func (n *network) finish(unpayable int64) {
	for _, a := range n.alldiffs {
		n.addAlldiff(a, unpayable)
	}
	d := n.draft
	if n.err != nil {
		return
	}
	if len(d.Variables) == 0 { // A search needs one level, and someone to own it.
		n.addVariable(draft.AuxiliaryPrefix+"0", n.numbered(1))
		d.Agents[0] = "solver"
	}
	order, place := make([]int, len(d.Variables)), make([]int, len(d.Variables))
	for v := range order {
		order[v] = v
	}
	slices.SortStableFunc(order, func(u, v int) int { return cmp.Compare(n.follows[u], n.follows[v]) })
	added := slices.Clone(d.Variables)
	for at, v := range order {
		d.Variables[at], place[v] = added[v], at
	}
	for i, t := range d.Tables {
		d.Tables[i].Scope = make([]int, len(t.Scope))
		for at, v := range t.Scope {
			d.Tables[i].Scope[at] = place[v]
		}
	}
}
