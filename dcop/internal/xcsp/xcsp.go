// Package xcsp reads XCSP 2.0 and 2.1 in the abridged notation, FRODO's dialect, XDisCSP and
// DCOPSolver's ADCOP files.
//
// It reads the whole file and checks every limit before it fills the first table.
package xcsp

import (
	"bytes"
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
	"github.com/pcsyncbb/pcsyncbb/dcop/internal/source"
)

type reader struct {
	draft     *draft.Draft
	xdiscsp   bool
	domains   map[string]*domain
	values    int            // in all of domains
	agents    map[string]int // positions in draft.Agents
	variables map[string]int // positions in draft.Variables
	domainOf  []*domain      // by position
	// definitions holds the relations, predicates and functions.
	definitions map[string]definition
	terms       int             // in all expressions and parameter lists
	named       map[string]bool // the names of the tables
	fills       []func() error  // each sets the costs of a table
	steps       int64           // that fills will take

	asymmetric     bool // whether a tuple may have a cost for each side
	declaresAgents bool
}

type domain struct {
	name   string
	number int
	values []draft.Value
	index  map[int64]int
}

// definition is what a constraint refers to. It adds that constraint's tables.
type definition func(constraint *element, scope []int) error

var sectionNames = []string{"presentation", "agents", "domains", "variables", "relations", "predicates", "functions", "constraints"}

// Detect reports whether a file starts as XML does.
func Detect(f source.File) bool { return bytes.HasPrefix(bytes.TrimSpace(f.Text), []byte("<")) }

// Read reads a problem.
func Read(f source.File) (*draft.Draft, error) {
	root, err := parse(f)
	if err != nil {
		return nil, err
	}
	section, err := sections(root)
	if err != nil {
		return nil, err
	}
	r := reader{
		draft:   &draft.Draft{Pos: root.pos, Name: f.Stem()},
		domains: map[string]*domain{}, agents: map[string]int{}, variables: map[string]int{},
		definitions: map[string]definition{}, named: map[string]bool{},
	}
	if err := r.readPresentation(section["presentation"]); err != nil {
		return nil, err
	}
	if err := r.readTotals(section["constraints"]); err != nil {
		return nil, err
	}
	for _, step := range []struct {
		name string
		read func(*element) error
	}{
		{"agent", r.readAgent}, {"domain", r.readDomain}, {"variable", r.readVariable}, {"relation", r.readRelation},
		{"predicate", r.readFormula}, {"function", r.readFormula}, {"constraint", r.readConstraint},
	} {
		if err := section[step.name+"s"].each(step.name, step.read); err != nil {
			return nil, err
		}
		if step.name == "variable" {
			r.ownTheRest() // Constraints need every owner.
		}
	}
	if len(r.draft.Variables) == 0 {
		return nil, root.pos.Errorf("the problem has no variable; add at least one under <variables>")
	}
	for _, fill := range r.fills {
		if err := fill(); err != nil {
			return nil, err
		}
	}
	return r.draft, nil
}

// sections finds the sections, in any order. It skips what cannot change the optimum, such as
// the GuiPresentation of XDisCSP.
func sections(root *element) (map[string]*element, error) {
	if format := root.get("format"); strings.HasPrefix(format, "XCSP3") {
		return nil, root.pos.Errorf("XCSP3 is not supported; give the problem in XCSP 2.1")
	}
	found := map[string]*element{}
	for _, e := range root.children {
		hint := draft.Suggest(e.name, slices.Values(sectionNames), "")
		switch {
		case found[e.name] != nil:
			return nil, e.pos.Errorf("there is a second <%s>; merge the two", e.name)
		case slices.Contains(sectionNames, e.name):
			found[e.name] = e
		case hint != "":
			return nil, e.pos.Errorf("the section %s is unknown; %s", draft.Quote(e.name), hint)
		case len(e.children) > 0 && e.name != "GuiPresentation":
			return nil, e.pos.Errorf("the section %s is not supported; remove it if the problem is whole without it", draft.Quote(e.name))
		}
	}
	return found, nil
}

func (r *reader) readPresentation(e *element) error {
	if e == nil {
		return nil
	}
	if name := e.get("name"); name != "" && name != "?" {
		r.draft.Name = name
	}
	r.xdiscsp = strings.HasPrefix(strings.ToLower(e.get("format")), "xdiscsp")
	r.asymmetric = strings.EqualFold(e.get("type"), "ADCOP")
	switch strings.ToLower(e.get("maximize")) {
	case "true":
		r.draft.Maximize = true
	case "", "false", "0":
	default:
		return e.pos.Errorf(`maximize is neither "true" nor "false"; write one of the two`)
	}
	return e.check(nil, "maximize")
}

// readTotals reads the attributes of <constraints> that bear on every total.
func (r *reader) readTotals(e *element) error {
	if e == nil {
		return nil
	}
	if text := e.get("maximalCost"); text != "" && !strings.EqualFold(strings.TrimPrefix(text, "+"), "infinity") {
		limit, ok := draft.ParseDecimal(text)
		if !ok || limit.Approx() < 0 {
			return e.pos.Errorf(`maximalCost is not valid; write a number from 0 up, or "infinity"`)
		}
		if r.draft.Maximize {
			return e.pos.Errorf(`a finite maximalCost has no meaning with maximize="true"; remove one of the two`)
		}
		r.draft.Cap = limit
	}
	// FRODO, which runs XDisCSP files, leaves their initialCost out of the total.
	if text := e.get("initialCost"); text != "" && !r.xdiscsp {
		var ok bool
		if r.draft.Constant, ok = draft.ParseDecimal(text); !ok {
			return e.pos.Errorf("initialCost is not a finite number; write one")
		}
	}
	return e.check(nil, "maximalCost", "initialCost")
}

func (r *reader) readAgent(e *element) error {
	if len(r.agents) == draft.MaxVariables {
		return tooManyAgents(e.pos)
	}
	r.declaresAgents = true
	r.agent(e.get("name"))
	return e.check([]string{"name"})
}

func tooManyAgents(pos draft.Pos) error {
	return pos.Errorf("the problem is past the limit of %d agents; use fewer", draft.MaxVariables)
}

// agent returns the position of an agent, which it adds if it is new.
func (r *reader) agent(name string) int {
	if _, ok := r.agents[name]; !ok {
		r.agents[name] = len(r.draft.Agents)
		r.draft.Agents = append(r.draft.Agents, name)
	}
	return r.agents[name]
}

func (r *reader) readDomain(e *element) error {
	if err := cmp.Or(e.check([]string{"name"}), e.only()); err != nil {
		return err
	}
	d := &domain{name: e.get("name"), number: len(r.domains), index: map[int64]int{}}
	if r.domains[d.name] != nil {
		return e.pos.Errorf("two domains are named %s; rename one", draft.Quote(d.name))
	}
	r.domains[d.name] = d
	for word := range strings.FieldsSeq(string(e.text)) {
		first, last, isRange := strings.Cut(word, "..")
		if !isRange {
			last = first
		}
		low, errLow := strconv.ParseInt(first, 10, 64)
		high, errHigh := strconv.ParseInt(last, 10, 64)
		if errLow != nil || errHigh != nil || low > high {
			return e.pos.Errorf("domain %s holds %s; write whole numbers and rising ranges, as in 1 3 5..9", draft.Quote(d.name), draft.Quote(word))
		}
		size := int(min(uint64(high-low), draft.MaxDomain)) + 1
		if err := draft.CheckDomain(e.pos, len(d.values)+size); err != nil {
			return err
		}
		if r.values += size; r.values > draft.MaxValues {
			return e.pos.Errorf("the domains are past the limit of %d values in all; use smaller ones", draft.MaxValues)
		}
		d.values = slices.Grow(d.values, size)
		for i := range int64(size) {
			if _, seen := d.index[low+i]; seen {
				return e.pos.Errorf("domain %s holds %d twice; list it once", draft.Quote(d.name), low+i)
			}
			d.index[low+i] = len(d.values)
			d.values = append(d.values, draft.Int(low+i))
		}
	}
	return cmp.Or(draft.CheckDomain(e.pos, len(d.values)), e.checkCount("nbValues", len(d.values)))
}

const noOwner = -1

func (r *reader) readVariable(e *element) error {
	if err := e.check([]string{"name", "domain"}, "agent"); err != nil {
		return err
	}
	name, d := e.get("name"), r.domains[e.get("domain")]
	if _, taken := r.variables[name]; taken {
		return e.pos.Errorf("two variables are named %s; rename one", draft.Quote(name))
	}
	if d == nil {
		return missing(e.pos, "domain", e.get("domain"), r.domains)
	}
	if e.get("type") == "random" {
		return e.pos.Errorf("variable %s is random, which is not supported; put its expected costs into the relations", draft.Quote(name))
	}
	v := draft.Variable{Pos: e.pos, Name: name, Owner: noOwner, Domain: d.values}
	// Early versions of FRODO wrote "owner".
	for _, key := range []string{"agent", "owner"} {
		if owner := e.get(key); owner != "" && v.Owner == noOwner {
			v.Owner = r.agent(owner)
		}
	}
	r.domainOf = append(r.domainOf, d)
	var err error
	r.variables[name], err = r.draft.AddVariable(v)
	return err
}

// ownTheRest makes each variable that has no owner a party of its own.
func (r *reader) ownTheRest() {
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

func (r *reader) define(e *element, d definition) error {
	name := e.get("name")
	if r.definitions[name] != nil {
		return e.pos.Errorf("two relations, predicates or functions are named %s; rename one", draft.Quote(name))
	}
	r.definitions[name] = d
	return nil
}

// missing reports a name that nothing declares.
func missing[T any](pos draft.Pos, kind, name string, known map[string]T) error {
	return pos.Errorf("there is no %s %s; %s", kind, draft.Quote(name), draft.Suggest(name, maps.Keys(known), "declare it, or correct the name"))
}
