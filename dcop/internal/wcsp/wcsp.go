// Package wcsp reads toulbar2's WCSP format.
//
// A file is a run of words: a header, the size of each domain, and the cost functions.
// Variables and values have only positions. Variable i is named xi, and is a party.
package wcsp

import (
	"slices"
	"strconv"
	"strings"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
	"github.com/pcsyncbb/pcsyncbb/dcop/internal/source"
)

type reader struct {
	tokens
	draft    *draft.Draft
	bound    int64 // a cost or a total that reaches it is forbidden
	constant int64 // at most bound
	shared   []sharedTable
}

// sharedTable is a table that later cost functions may use by its number.
type sharedTable struct {
	sizes    []int
	fallback draft.Cost
	costs    []draft.Cost
}

// Detect reports whether a file starts with a name and four numbers, as WCSP does.
func Detect(f source.File) bool {
	t := newTokens(f)
	name := t.word("the name")
	for range 4 {
		t.number("the header")
	}
	return t.err == nil && !strings.HasSuffix(string(name), ":")
}

// Read reads a problem.
func Read(f source.File) (*draft.Draft, error) {
	r := reader{tokens: newTokens(f)}
	r.draft = &draft.Draft{Name: string(r.word("the problem's name"))}
	r.draft.Pos = r.pos
	variables := r.natural("the number of variables")
	r.natural("the largest domain size")
	functions := r.natural("the number of cost functions")
	r.bound = r.natural("the upper bound")
	if variables == 0 {
		r.failf("the problem has no variable; add at least one")
	}
	if functions > draft.MaxTables {
		r.failf("the problem is past the limit of %d constraints; use fewer", draft.MaxTables)
	}
	r.readVariables(variables)
	for i := int64(0); i < functions && r.err == nil; i++ {
		r.readFunction("c" + strconv.FormatInt(i, 10))
	}
	if r.next() != nil {
		r.failf("the file goes on after the %d cost functions that its header counts; correct the count, or remove the rest", functions)
	}
	if r.err != nil {
		return nil, r.err
	}
	r.draft.Cap, r.draft.Constant = draft.Integer(r.bound), draft.Integer(r.constant)
	if r.constant == r.bound {
		// Nothing is feasible, and the constant may be too large to hold.
		r.draft.Cap, r.draft.Constant = draft.Integer(0), draft.Integer(0)
	}
	return r.draft, nil
}

func (r *reader) readVariables(count int64) {
	var values []draft.Value // every domain is a start of this one
	for i := 0; int64(i) < count && r.err == nil; i++ {
		// A negative size marks an interval variable, which has the same values.
		size := r.integer("a domain size")
		size = max(size, -size)
		if r.err == nil {
			r.err = draft.CheckDomain(r.pos, size)
		}
		if r.err != nil {
			return
		}
		for len(values) < size {
			values = append(values, draft.Int(int64(len(values))))
		}
		name := "x" + strconv.Itoa(i)
		r.draft.Agents = append(r.draft.Agents, name)
		_, r.err = r.draft.AddVariable(draft.Variable{Pos: r.pos, Name: name, Owner: i, Domain: values[:size:size]})
	}
}

func (r *reader) readFunction(name string) {
	arity := r.integer("the arity of a cost function")
	pos, share := r.pos, arity < 0
	if arity = max(arity, -arity); arity == 0 {
		r.readConstant()
		return
	}
	var scope, sizes []int
	for len(scope) < arity && r.err == nil {
		v := r.index("a variable of a scope", len(r.draft.Variables))
		scope, sizes = append(scope, v), append(sizes, len(r.draft.Variables[v].Domain))
		if len(scope) > draft.MaxVariables {
			r.failf("constraint %q is past the limit of %d variables; split it", name, draft.MaxArity)
		}
	}
	var formula func(x, y int64) int64
	fallback := r.number("the default cost")
	switch {
	case fallback == -1 && share:
		r.failf("only a table can be shared; write the arity without its minus sign")
	case fallback == -1:
		formula = r.readFormula(arity)
	case fallback < 0:
		r.failf("the default cost is negative, which WCSP does not allow; use 0 or more")
	}
	if r.err != nil {
		return
	}
	table := sharedTable{sizes: sizes, fallback: r.cost(fallback)}
	if table.costs, r.err = r.draft.AddTable(pos, name, scope); r.err != nil {
		return
	}
	if formula != nil {
		for i := range table.costs {
			table.costs[i] = r.cost(formula(int64(i/sizes[1]), int64(i%sizes[1])))
		}
		return
	}
	r.readTuples(table)
	if share {
		r.shared = append(r.shared, table)
	}
}

func (r *reader) cost(n int64) draft.Cost {
	if n >= r.bound {
		return draft.Forbidden()
	}
	return draft.Integer(n)
}

// readConstant reads a function of no variable. Its only tuple, the empty one, may be listed.
func (r *reader) readConstant() {
	cost := r.natural("a constant cost")
	if r.index("the number of tuples of a constant cost", 2) == 1 {
		cost = r.natural("a constant cost")
	}
	r.constant += min(cost, r.bound-r.constant)
}

func (r *reader) readTuples(t sharedTable) {
	count := r.integer("the number of tuples")
	if count < 0 {
		r.reuse(t, -count)
		return
	}
	for i := range t.costs {
		t.costs[i] = t.fallback
	}
	for ; count > 0 && r.err == nil; count-- {
		at := 0
		for _, size := range t.sizes {
			at = at*size + r.index("a value of a tuple", size)
		}
		t.costs[at] = r.cost(r.natural("the cost of a tuple"))
	}
}

func (r *reader) reuse(t sharedTable, number int) {
	if number > len(r.shared) {
		r.failf("shared table %d is not defined yet; define it earlier, with a negative arity", number)
		return
	}
	switch from := r.shared[number-1]; {
	case !slices.Equal(t.sizes, from.sizes):
		r.failf("shared table %d has another arity or other domain sizes; list this function's own tuples", number)
	case len(t.sizes) > 3 && t.fallback != from.fallback:
		// Up to three variables, toulbar2 ignores the second default, and its own files rely on that.
		r.failf("shared table %d has another default cost; give both the same", number)
	default:
		copy(t.costs, from.costs)
	}
}

// readFormula reads a cost function that is given by a keyword and its parameters.
func (r *reader) readFormula(arity int) func(x, y int64) int64 {
	keyword := string(r.word("the keyword of a cost function"))
	excess, compares := comparisons[keyword]
	switch {
	case keyword != "" && '0' <= keyword[0] && keyword[0] <= '9':
		r.failf("the default cost is negative, which WCSP does not allow; use 0 or more")
	case !compares && keyword != "disj":
		r.failf("the global cost function %s is not supported; list its costs as a table", draft.Quote(keyword))
	case arity != 2:
		r.failf("the cost function %s needs two variables; correct its scope", draft.Quote(keyword))
	}
	if compares {
		offset, tolerance := int64(r.integer("the constant of a comparison")), r.natural("the tolerance of a comparison")
		return func(x, y int64) int64 {
			if e := excess(x - y - offset); e <= tolerance {
				return max(e, 0)
			}
			return r.bound
		}
	}
	afterX, afterY := int64(r.integer("the first gap of disj")), int64(r.integer("the second gap of disj"))
	penalty := r.natural("the penalty of disj")
	return func(x, y int64) int64 {
		if x >= y+afterY || y >= x+afterX {
			return 0
		}
		return penalty
	}
}

// comparisons says by how much a difference fails to compare with zero.
var comparisons = map[string]func(difference int64) int64{
	">=": func(d int64) int64 { return -d },
	">":  func(d int64) int64 { return 1 - d },
	"<=": func(d int64) int64 { return d },
	"<":  func(d int64) int64 { return d + 1 },
	"=":  func(d int64) int64 { return max(d, -d) },
}
