package pydcop

import (
	"maps"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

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
	if err := fields.checkKeys("domain", "cost_function", "noise_level"); err != nil {
		return err
	}
	dom, err := r.findDomain(fields)
	if err != nil {
		return err
	}
	r.domainOf = append(r.domainOf, dom)
	r.variables[name], err = r.draft.AddVariable(draft.Variable{Pos: fields.pos, Name: name, Domain: dom.values})
	return err
}

func (r *reader) findDomain(fields mapping) (*domain, error) {
	field, err := fields.need("domain", "the name of a domain")
	if err != nil {
		return nil, err
	}
	name, err := field.text("the domain of " + fields.what)
	if err != nil {
		return nil, err
	}
	dom, ok := r.domains[name]
	if !ok {
		return nil, field.errorf("there is no domain %s; %s", draft.Quote(name),
			draft.Suggest(name, maps.Keys(r.domains), `declare it under "domains", or correct the name`))
	}
	return dom, nil
}

// readExternals fixes each external variable at its initial value, since no party decides it.
func (r *reader) readExternals(top mapping) error {
	section, ok := top.get("external_variables")
	if !ok {
		return nil
	}
	return section.each("external variable", func(name string, fields mapping) error {
		if _, taken := r.variables[name]; taken {
			return fields.pos.Errorf("%s is also under \"variables\"; remove or rename one", fields.what)
		}
		if err := fields.checkKeys("domain", "initial_value"); err != nil {
			return err
		}
		dom, err := r.findDomain(fields)
		if err != nil {
			return err
		}
		field, err := fields.need("initial_value", "a value from its domain")
		if err != nil && dom.holds(draft.Null()) {
			r.externals[name] = draft.Null() // pyDCOP's default
			return nil
		}
		if err != nil {
			return err
		}
		v, err := field.value()
		if err != nil {
			return err
		}
		if !dom.holds(v) {
			return field.errorf("the initial value of %s is not in its domain; choose one that is", fields.what)
		}
		r.externals[name] = v
		return nil
	})
}

// holds compares as Python does, for which 1, 1.0 and True are equal.
func (d *domain) holds(v draft.Value) bool {
	forms := []draft.Value{v}
	n := v.Int + int64(v.Float)
	if v.Bool {
		n = 1
	}
	if v.Kind == draft.KindInt || v.Kind == draft.KindBool || v.Kind == draft.KindFloat && float64(n) == v.Float {
		forms = append(forms, draft.Int(n), draft.Float(float64(n)))
		if n == 0 || n == 1 {
			forms = append(forms, draft.Bool(n == 1))
		}
	}
	for _, form := range forms {
		if at, ok := d.find(spell(form)); ok && d.values[at] == form {
			return true
		}
	}
	return false
}

// readCostFunctions makes a constraint of each variable's own costs.
func (r *reader) readCostFunctions(top mapping) error {
	taken := map[string]bool{}
	if section, ok := top.get("constraints"); ok {
		constraints, err := section.mapping("the constraints")
		if err != nil {
			return err
		}
		for name := range constraints.index {
			taken[name] = true
		}
	}
	section, _ := top.get("variables")
	noisy := false
	return section.each("variable", func(name string, fields mapping) error {
		code, ok := fields.get("cost_function")
		if !ok {
			return nil
		}
		if noise, ok := fields.get("noise_level"); ok && !noise.isZero() && !noisy {
			noisy = true
			r.draft.Warn(noise.pos(), "noise_level is ignored, here and further on: the costs are solved without pyDCOP's random noise")
		}
		f, err := r.compile(code, nil)
		if err != nil {
			return err
		}
		for _, used := range f.Variables {
			if used != name {
				return code.errorf("the cost_function of %s uses %s; make it an intention constraint", fields.what, draft.Quote(used))
			}
		}
		return r.tabulate(code.pos(), claim("cost_"+name, taken), f, []int{r.variables[name]})
	})
}
