// Package pydcop reads pyDCOP's YAML format.
//
// Where pyDCOP would drop part of a file without a word, as it does with a repeated key or a
// misspelt section, this reader refuses the file.
package pydcop

import (
	"path/filepath"
	"strings"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
	"github.com/pcsyncbb/pcsyncbb/dcop/internal/source"
)

type reader struct {
	draft     *draft.Draft
	domains   map[string]*domain
	values    int            // in all of domains
	variables map[string]int // positions in draft.Variables
	domainOf  []*domain      // by position
}

// Read reads a problem from one or more files, each with some of its sections.
func Read(files []source.File) (*draft.Draft, error) {
	top, err := sections(files)
	if err != nil {
		return nil, err
	}
	r := reader{
		draft:     &draft.Draft{Pos: top.pos},
		domains:   map[string]*domain{},
		variables: map[string]int{},
	}
	for _, step := range []func(mapping) error{r.readHeader, r.readDomains, r.readVariables, r.readConstraints, r.readAgents} {
		if err := step(top); err != nil {
			return nil, err
		}
	}
	return r.draft, nil
}

// sections gathers the top-level keys of all files.
func sections(files []source.File) (mapping, error) {
	top := mapping{pos: files[0].At(0), what: "the problem"}
	var p parser
	for _, f := range files {
		root, err := p.parse(f)
		if err != nil {
			return mapping{}, err
		}
		m, err := root.mapping("a pyDCOP file")
		if err != nil {
			return mapping{}, err
		}
		for _, e := range m.entries {
			if err := top.add(e); err != nil {
				return mapping{}, err
			}
		}
	}
	return top, top.checkKeys("objective", "domains", "variables", "constraints", "agents")
}

func (r *reader) readHeader(top mapping) error {
	file := filepath.Base(top.pos.File)
	r.draft.Name = strings.TrimSuffix(file, filepath.Ext(file))
	if name, ok := top.get("name"); ok {
		var err error
		if r.draft.Name, err = name.text("the problem's name"); err != nil {
			return err
		}
	}
	objective, err := top.need("objective", `"objective: min" or "objective: max"`)
	if err != nil {
		return err
	}
	if objective.Value != "min" && objective.Value != "max" {
		return objective.errorf("the objective is neither min nor max; write one of the two, in lower case")
	}
	r.draft.Maximize = objective.Value == "max"
	return nil
}

func (r *reader) readVariables(top mapping) error {
	section, err := top.need("variables", "at least one variable under it")
	if err != nil {
		return err
	}
	if err := section.each("variable", r.readVariable); err != nil {
		return err
	}
	if len(r.draft.Variables) == 0 {
		return section.errorf("the problem has no variable; add at least one")
	}
	return nil
}

func (r *reader) readVariable(name string, fields mapping) error {
	if err := fields.checkKeys("domain", "cost_function"); err != nil {
		return err
	}
	if function, ok := fields.get("cost_function"); ok {
		return function.errorf("%s has a cost_function, which is not supported; give its costs as an extensional constraint", fields.what)
	}
	field, err := fields.need("domain", "the name of a domain")
	if err != nil {
		return err
	}
	domainName, err := field.text("the domain of " + fields.what)
	if err != nil {
		return err
	}
	dom, ok := r.domains[domainName]
	if !ok {
		return field.errorf("there is no domain %s; declare it under \"domains\", or correct the name", draft.Quote(domainName))
	}
	r.domainOf = append(r.domainOf, dom)
	r.variables[name], err = r.draft.AddVariable(draft.Variable{Pos: fields.pos, Name: name, Domain: dom.values})
	return err
}

func (r *reader) readConstraints(top mapping) error {
	section, ok := top.get("constraints")
	if !ok {
		return nil
	}
	return section.each("constraint", r.readConstraint)
}

func (r *reader) readConstraint(name string, fields mapping) error {
	if err := fields.checkKeys("type", "variables", "values", "default"); err != nil {
		return err
	}
	kind, err := fields.need("type", `"type: extensional"`)
	if err != nil {
		return err
	}
	switch kind.Value {
	case "extensional":
		return r.readExtensional(name, fields)
	case "intention":
		return kind.errorf("%s is an intention constraint, which is not supported; list its costs with \"type: extensional\"", fields.what)
	default:
		return kind.errorf("%s has the unknown type %s; write \"type: extensional\"", fields.what, draft.Quote(kind.Value))
	}
}
