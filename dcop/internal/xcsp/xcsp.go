// Package xcsp reads XCSP 2.0 and 2.1 in the abridged notation, FRODO's dialect, XDisCSP and
// DCOPSolver's files.
//
// It reads the whole file and checks every limit before it fills the first table.
package xcsp

import (
	"bytes"
	"maps"
	"slices"
	"strings"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
	"github.com/pcsyncbb/pcsyncbb/dcop/internal/source"
)

type reader struct {
	draft     *draft.Draft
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

	firstReading   bool // see source.File
	frodo          bool // whether the file says that it is FRODO's, or names agents
	xdiscsp        bool
	dcopSolver     bool // whether the file may leave out what DCOPSolver does not read
	abridged       bool // whether it does, so that no other tool can be meant
	asymmetric     bool // whether a tuple may have a cost for each side
	declaresAgents bool
	decimalValues  bool // whether any domain has one
	reachesCap     bool // whether any single cost does
	strays         strays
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
		firstReading: f.FirstReading, strays: strays{seen: map[*element][]bool{}},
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
			r.frodo = r.frodo || len(r.agents) > 0
			if len(r.agents) == 0 || r.firstReading {
				r.makeParties()
			}
		}
	}
	if len(r.draft.Variables) == 0 {
		return nil, root.pos.Errorf("the problem has no variable; add at least one under <variables>")
	}
	r.placeShared()
	for _, fill := range r.fills {
		if err := fill(); err != nil {
			return nil, err
		}
	}
	r.warnOfStrays()
	r.warnOfTotals(section["constraints"])
	return r.draft, nil
}

// isXCSP3 goes by the format that the root names, or else by how variables are declared.
func isXCSP3(root *element) bool {
	declares := func(e *element) bool { return e.name == "var" || e.name == "array" }
	return strings.HasPrefix(strings.ToUpper(root.get("format")), "XCSP3") ||
		slices.ContainsFunc(root.children, func(e *element) bool {
			return e.name == "variables" && slices.ContainsFunc(e.children, declares)
		})
}

// sections finds the sections, in any order. It skips what cannot change the optimum, such as
// the GuiPresentation of XDisCSP.
func sections(root *element) (map[string]*element, error) {
	if isXCSP3(root) {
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
	r.frodo = strings.Contains(strings.ToUpper(e.get("format")), "FRODO")
	r.dcopSolver = r.xdiscsp || r.asymmetric || strings.EqualFold(e.get("type"), "DCOP") || e.has("benchmark")
	switch strings.ToLower(e.get("maximize")) {
	case "true":
		r.draft.Maximize = true
	case "", "false", "0":
	default:
		return e.pos.Errorf(`maximize is neither "true" nor "false"; write one of the two`)
	}
	return e.check(nil, "maximize")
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
