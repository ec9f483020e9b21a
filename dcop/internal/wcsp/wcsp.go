// Package wcsp reads toulbar2's formats, WCSP and CFN. Each variable is a party.
//
// A WCSP file is a run of words: a header, the size of each domain, and the cost functions.
// Variables and values have only positions, and variable i is named xi.
package wcsp

import (
	"slices"
	"strconv"
	"strings"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
	"github.com/pcsyncbb/pcsyncbb/dcop/internal/source"
)

type reader struct {
	network
	shared []sharedTable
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
	r := reader{network: newNetwork(f)}
	r.draft.Name = string(r.word("the problem's name"))
	r.draft.Pos = r.pos
	variables := r.natural("the number of variables")
	r.natural("the largest domain size")
	functions := r.natural("the number of cost functions")
	r.bound = r.natural("the upper bound")
	if functions > draft.MaxTables {
		r.failf("the problem is past the limit of %d constraints; use fewer", draft.MaxTables)
	}
	for i := int64(0); i < variables && r.err == nil; i++ {
		r.addVariable("x"+strconv.FormatInt(i, 10), r.numbered(r.integer("a domain size")))
	}
	for i := int64(0); i < functions && r.err == nil; i++ {
		r.readFunction("c" + strconv.FormatInt(i, 10))
	}
	if r.next() != nil {
		r.failf("the file goes on after the %d cost functions that its header counts; correct the count, or remove the rest", functions)
	}
	if r.finish(r.bound); r.err != nil {
		return nil, r.err
	}
	r.draft.Cap, r.draft.Constant = draft.Integer(r.bound), draft.Integer(r.constant)
	if r.constant == r.bound {
		// Nothing is feasible, and the constant may be too large to hold.
		r.draft.Cap, r.draft.Constant = draft.Integer(0), draft.Integer(0)
	}
	return r.draft, nil
}

func (r *reader) readFunction(name string) {
	arity := r.integer("the arity of a cost function")
	f, share := function{pos: r.pos, name: name}, arity < 0
	if arity = max(arity, -arity); arity == 0 {
		r.readConstant()
		return
	}
	for len(f.scope) < arity && r.err == nil {
		f.scope = append(f.scope, r.index("a variable of a scope", len(r.draft.Agents)))
		if len(f.scope) > draft.MaxVariables {
			r.failf("constraint %q is past the limit of %d variables; split it", name, draft.MaxVariables)
		}
	}
	switch fallback := r.number("the default cost"); {
	case r.err != nil:
	case fallback == -1 && share:
		r.failf("only a table can be shared; write the arity without its minus sign")
	case fallback == -1 && !isIndex(r.peek()):
		r.readKeyword(r, f, string(r.word("the keyword of a cost function")))
	case fallback < 0:
		r.failf("the default cost is negative, which WCSP does not allow; use 0 or more")
	default:
		table := sharedTable{r.sizes(f.scope), r.cost(fallback), r.addTable(f, f.scope, fallback)}
		if r.readTuples(table); share {
			r.shared = append(r.shared, table)
		}
	}
}

func (r *reader) field(string) {}

func (r *reader) group(members func()) { members() }

func (r *reader) list(what string, item func()) {
	for count := r.natural("the number of " + what); count > 0 && r.err == nil; count-- {
		item()
	}
}

func (r *reader) readCost(what string) int64 { return r.natural(what) }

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
