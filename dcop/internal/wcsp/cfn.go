package wcsp

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
	"github.com/pcsyncbb/pcsyncbb/dcop/internal/source"
)

// cfnReader reads toulbar2's CFN format: JSON with its fields in a fixed order, in which quotes,
// commas, colons and even the fields' names may be left out, and [ and { are alike.
type cfnReader struct {
	network
	tagged    bool  // the fields have their names
	places    int   // the network's unit is 10^-places
	limit     int64 // a total must be below it
	rounded   bool
	variables map[string]int
	values    []map[string]int // by variable; nil if its values have no names
	defined   map[string][]sharedTable
	borrowers []borrower
}

// borrower is a function that has the costs of another.
type borrower struct {
	function
	lender string
}

// DetectCFN reports whether a file starts as CFN does, or is CFN with its fields in another order.
func DetectCFN(f source.File) bool {
	t := newTokens(f)
	t.cfn = true
	if !opens(string(t.next())) {
		return false
	}
	second, third, fourth := string(t.next()), string(t.next()), string(t.next())
	sorted := (second == "functions" || second == "variables") && bytes.Contains(f.Text, []byte(`"mustbe"`))
	return sorted || second == "problem" && opens(third) || opens(second) && strings.IndexAny(fourth, "<>") == 0
}

// ReadCFN reads a problem.
func ReadCFN(f source.File) (*draft.Draft, error) {
	r := cfnReader{network: newNetwork(f), variables: map[string]int{}, defined: map[string][]sharedTable{}}
	r.cfn, r.bound = true, infinite
	r.group(func() {
		r.tagged = !opens(r.peek())
		r.field("problem")
		r.group(r.readHeader)
		r.field("variables")
		r.list("variables", r.readVariable)
		r.field("functions")
		r.list("functions", r.readFunction)
	})
	if r.next() != nil {
		r.failf("the file goes on after the problem's last bracket; remove the rest, or correct the brackets")
	}
	for _, b := range r.borrowers {
		r.borrow(b)
	}
	r.finish(r.unpayable())
	if r.err != nil {
		return nil, r.err
	}
	r.settle()
	return r.draft, r.err
}

func opens(token string) bool  { return token == "{" || token == "[" }
func closes(token string) bool { return token == "}" || token == "]" }

func isNumber(token string) bool { return strings.IndexAny(token, "0123456789+-.") == 0 }
func isIndex(token string) bool  { return strings.IndexAny(token, "0123456789") == 0 }

func (r *cfnReader) field(name string) {
	if r.tagged && string(r.word("the field "+name)) != name {
		r.failf("the field %q is expected here; CFN's fields have a fixed order, so add it, or move it", name)
	}
}

func (r *cfnReader) group(members func()) {
	if !opens(string(r.word("an opening bracket"))) {
		r.failf("an opening bracket is expected here; add it, or correct what comes before")
	}
	members()
	if !closes(string(r.word("a closing bracket"))) {
		r.failf("a closing bracket is expected here; add it, or remove what is too much")
	}
}

func (r *cfnReader) list(_ string, item func()) {
	r.group(func() {
		for token := r.peek(); token != "" && !closes(token); token = r.peek() {
			item()
		}
	})
}

// name reads a word that is no bracket.
func (r *cfnReader) name(what string) string {
	name := string(r.word(what))
	if opens(name) || closes(name) {
		r.failf("%s is expected here; add it, or correct the brackets", what)
	}
	return name
}

func (r *cfnReader) readHeader() {
	r.field("name")
	r.draft.Name = r.name("the problem's name")
	r.field("mustbe")
	bound := r.name("the bound")
	if strings.IndexAny(bound, "<>") != 0 || strings.ContainsAny(bound, "eE") {
		r.failf("mustbe is not < or > and then a decimal number; write it as in \"<100.0\"")
		return
	}
	_, fraction, _ := strings.Cut(bound, ".")
	r.draft.Pos, r.draft.Maximize, r.places = r.pos, bound[0] == '>', len(fraction)
	if r.places > maxPlaces {
		r.failf("mustbe is past the limit of %d decimals; use fewer", maxPlaces)
	}
	r.limit = r.parseCost(bound[1:], "the bound")
}

func (r *cfnReader) readVariable() {
	name := "x" + strconv.Itoa(len(r.values))
	if token := r.peek(); !opens(token) && !isNumber(token) {
		name = r.name("a variable's name")
	}
	if _, taken := r.variables[name]; taken {
		r.failf("two variables are named %s; rename one", draft.Quote(name))
	}
	var domain []draft.Value
	var positions map[string]int
	if opens(r.peek()) {
		positions = map[string]int{}
		r.list("values", func() {
			value := r.name("a value's name")
			if _, taken := positions[value]; taken {
				r.failf("variable %s has the value %s twice; remove one", draft.Quote(name), draft.Quote(value))
			} else if isIndex(value) {
				r.failf("the value %s starts with a digit, which CFN keeps for positions; start it with a letter", draft.Quote(value))
			}
			positions[value], domain = len(domain), append(domain, draft.Text(value))
			if r.err == nil {
				r.err = draft.CheckDomain(r.pos, len(domain))
			}
		})
	} else {
		domain = r.numbered(r.integer("a domain size"))
	}
	r.variables[name], r.values = len(r.values), append(r.values, positions)
	r.addVariable(name, domain)
}

func (r *cfnReader) readScope() (scope []int) {
	r.field("scope")
	r.list("scope", func() {
		var v int
		var known bool
		if name := r.peek(); isIndex(name) {
			v = r.index("a variable of a scope", len(r.values))
		} else if v, known = r.variables[r.name("a variable")]; !known {
			r.failf("there is no variable %s; declare it, or correct the name", draft.Quote(name))
		}
		if scope = append(scope, v); len(scope) > draft.MaxVariables {
			r.failf("the scope is past the limit of %d variables; split it", draft.MaxVariables)
		}
	})
	return scope
}

func (r *cfnReader) readValue(v int) int {
	if isIndex(r.peek()) {
		return r.index("a value of a tuple", r.size(v))
	}
	name := r.name("a value of a tuple")
	at, known := r.values[v][name]
	if digits, prefixed := strings.CutPrefix(name, "v"); prefixed && r.values[v] == nil { // toulbar2's own names
		at, _ = strconv.Atoi(digits)
		known = digits == strconv.Itoa(at) && at >= 0 && at < r.size(v)
	}
	if !known {
		// The word is not quoted, since in a tuple that is too short it is a cost.
		r.failf("a value of a tuple is not in the domain of %s; correct it, or the tuple's length", draft.Quote(r.draft.Variables[v].Name))
		return 0
	}
	return at
}

func (r *cfnReader) readFunction() {
	f := function{name: "c" + strconv.Itoa(len(r.draft.Tables))}
	named := !opens(r.peek())
	if named {
		f.name = r.name("a function's name")
	}
	r.group(func() {
		f.pos = r.pos
		f.scope = r.readScope()
		if r.err != nil {
			return
		}
		token := r.peek()
		sparse := r.tagged && token == "defaultcost" || !r.tagged && (isNumber(token) || token == "inf")
		var fallback int64
		if sparse {
			r.field("defaultcost")
			fallback = r.readCost("the default cost")
		}
		if r.tagged && r.peek() == "type" {
			r.field("type")
			r.readTyped(f, r.name("the function's type"))
			return
		}
		r.field("costs")
		if opens(r.peek()) {
			if t := r.readTable(f, sparse, fallback); named {
				r.defined[f.name] = append(r.defined[f.name], t)
			}
			return
		}
		switch word := r.name("a list of costs"); {
		case !r.tagged && opens(r.peek()):
			r.readTyped(f, word)
		case sparse:
			r.failf("a function that shares another's costs cannot have a default cost; remove it")
		case len(r.borrowers) == draft.MaxTables:
			r.failf("the problem is past the limit of %d constraints; use fewer", draft.MaxTables)
		default:
			r.borrowers = append(r.borrowers, borrower{f, word})
		}
	})
}

func (r *cfnReader) readTyped(f function, keyword string) {
	if _, compares := comparisons[keyword]; (compares || keyword == "disj") && (r.places > 0 || r.draft.Maximize) {
		r.failf("toulbar2 allows %s only when minimising whole costs; list its costs as a table", draft.Quote(keyword))
	}
	r.field("params")
	r.group(func() { r.readKeyword(r, f, keyword) })
}

func (r *cfnReader) readTable(f function, sparse bool, fallback int64) sharedTable {
	t := sharedTable{sizes: r.sizes(f.scope), costs: []draft.Cost{r.cost(fallback)}}
	if len(f.scope) > 0 {
		t.costs = r.addTable(f, f.scope, fallback)
	}
	count := 0
	r.list("costs", func() {
		at := count
		if count++; sparse {
			at = 0
			for _, v := range f.scope {
				at = at*r.size(v) + r.readValue(v)
			}
		}
		switch cost := r.readCost("a cost"); {
		case r.err != nil || at >= len(t.costs):
		case t.costs[at] != r.cost(fallback):
			r.failf("constraint %s lists a tuple twice; remove one", draft.Quote(f.name))
		default:
			t.costs[at] = r.cost(cost)
		}
	})
	if !sparse && count != len(t.costs) {
		r.failf("constraint %s has %d costs; give %d, one for each combination of values, or a defaultcost and tuples",
			draft.Quote(f.name), count, len(t.costs))
	}
	if len(f.scope) == 0 {
		r.constant = plus(r.constant, whole(t.costs[0]))
	}
	return t
}

func (r *cfnReader) borrow(b borrower) {
	r.pos = b.pos
	switch lenders := r.defined[b.lender]; {
	case r.err != nil:
	case len(lenders) != 1:
		r.failf("%d functions with a list of costs are named %s; give that name to one", len(lenders), draft.Quote(b.lender))
	case !slices.Equal(lenders[0].sizes, r.sizes(b.scope)):
		r.failf("function %s has another arity or other domain sizes; list this function's own costs", draft.Quote(b.lender))
	default:
		copy(r.addTable(b.function, b.scope, 0), lenders[0].costs)
	}
}
