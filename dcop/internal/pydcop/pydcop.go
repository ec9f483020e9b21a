// Package pydcop reads pyDCOP's YAML format.
//
// Where pyDCOP would drop part of a file without a word, as it does with a repeated key or a
// misspelt section, this reader refuses the file.
package pydcop

import (
	"path/filepath"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
	"github.com/pcsyncbb/pcsyncbb/dcop/internal/pyexpr"
	"github.com/pcsyncbb/pcsyncbb/dcop/internal/source"
)

type reader struct {
	draft     *draft.Draft
	domains   map[string]*domain
	values    int            // in all of domains
	variables map[string]int // positions in draft.Variables
	domainOf  []*domain      // by position
	externals map[string]draft.Value
	party     string // whose own file this is, if it is not a whole problem
	holdings  []holding

	python  pyexpr.Sandbox
	folder  string // of the first file
	modules map[string]*pyexpr.Module
}

// Read reads a problem from one or more files, each with some of its sections. party names
// the agent whose own files these are, and is empty for a whole problem.
func Read(files []source.File, party string) (*draft.Draft, error) {
	top, err := sections(files)
	if err != nil {
		return nil, err
	}
	r := reader{
		draft:     &draft.Draft{Pos: top.pos, Name: files[0].Stem(), FirstReading: files[0].FirstReading},
		domains:   map[string]*domain{},
		variables: map[string]int{},
		externals: map[string]draft.Value{},
		party:     party,
		folder:    filepath.Dir(files[0].Name),
		modules:   map[string]*pyexpr.Module{},
	}
	for _, step := range []func(mapping) error{
		r.readHeader, r.readDomains, r.readVariables, r.readExternals, r.readCostFunctions, r.readConstraints, r.readAgents,
	} {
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
	for _, s := range streams(files) {
		root, err := p.parse(s)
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
	return top, top.checkKeys("objective", "domains", "variables", "external_variables", "constraints", "agents", "distribution_hints", "distribution")
}

func (r *reader) readHeader(top mapping) error {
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

func (r *reader) readConstraints(top mapping) error {
	section, ok := top.get("constraints")
	if !ok {
		return nil
	}
	return section.each("constraint", r.readConstraint)
}

func (r *reader) readConstraint(name string, fields mapping) error {
	if err := fields.checkKeys("type", "variables", "values", "default", "function", "source", "partial", "known_to", "private"); err != nil {
		return err
	}
	const types = `"type: intention" or "type: extensional"`
	kind, err := fields.need("type", types)
	if err != nil {
		return err
	}
	switch kind.Value {
	case "extensional":
		err = r.readExtensional(name, fields)
	case "intention":
		err = r.readIntention(name, fields)
	default:
		return kind.errorf("%s has the unknown type %s; %s", fields.what, draft.Quote(kind.Value),
			draft.Suggest(kind.Value, slices.Values([]string{"intention", "extensional"}), "write "+types))
	}
	if err != nil {
		return err
	}
	return r.readHolder(fields)
}
