package deploy

import (
	"errors"
	"fmt"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/cluster/internal/manifest"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/settings"
)

// readPrivate fills in the party's tables and domains from its problem file. A helper has none.
func (a *Agent) readPrivate(file *settings.File, s agentFile) error {
	view := &a.Party.View
	if s.Problem == "" {
		if slices.ContainsFunc(view.Public.Levels, func(l dcop.Level) bool { return l.Owner == view.Party }) {
			return file.Errorf("problem", "problem is missing; name the file with this party's variables and constraints")
		}
		return nil
	}
	return a.read(s.GossipKey != "") // the first release needed one
}

// take maps a party's own problem onto the manifest. The manifest alone says who owns what.
// No error holds a cost.
func (a *Agent) take(p *dcop.Problem) error {
	view := &a.Party.View
	levels, err := a.placeVariables(p)
	if err != nil {
		return err
	}
	owns := func(v int) bool { return view.Public.Levels[levels[v]].Owner == view.Party }
	if err := a.settleHolders(p, owns); err != nil {
		return err
	}
	order := make([]int, len(levels))
	for v := range order {
		order[v], p.Variables[v].Agent = v, 0
	}
	slices.SortFunc(order, func(u, v int) int { return levels[u] - levels[v] })
	if p.Constant != 0 {
		first := slices.IndexFunc(order, owns)
		if first < 0 {
			return errors.New("a party with no variable cannot add a constant cost; remove it")
		}
		costs := slices.Repeat([]dcop.Cost{p.Constant}, len(p.Variables[order[first]].Domain))
		p.Constraints, p.Constant = append(p.Constraints, dcop.Constraint{Scope: order[first : first+1], Costs: costs}), 0
	}
	if err := rescale(p, view.Public, a.Manifest.Penalties); err != nil {
		return err
	}
	var shared, private []dcop.Constraint
	for _, c := range p.Constraints {
		if c.Holder == nil {
			shared = append(shared, c)
		} else {
			c.Holder = nil
			private = append(private, c)
		}
	}
	if view.Tables, err = tables(*p, shared, order, levels); err != nil {
		return err
	}
	view.Private, err = tables(*p, private, order, levels)
	return err
}

// settleHolders leaves a Holder on just the constraints that are kept from an owner of one of their variables.
func (a *Agent) settleHolders(p *dcop.Problem, owns func(v int) bool) error {
	view := &a.Party.View
	for i, c := range p.Constraints {
		switch {
		case c.Holder == nil && !slices.ContainsFunc(c.Scope, owns):
			return fmt.Errorf("constraint %q is on none of this party's variables; remove it, since only their owners hold it, or mark it \"private: true\"", c.Name)
		case c.Holder == nil:
		case p.Agents[*c.Holder] != view.Public.Parties[view.Party]:
			return fmt.Errorf("constraint %q is known to %q alone; remove it from this party's file", c.Name, p.Agents[*c.Holder])
		case !slices.ContainsFunc(c.Scope, func(v int) bool { return !owns(v) }):
			p.Constraints[i].Holder = nil
		}
	}
	return nil
}

// tables returns some constraints of a problem whose variables all have agent 0, with their scopes in the manifest's order.
func tables(p dcop.Problem, constraints []dcop.Constraint, order, levels []int) ([]dcop.Table, error) {
	p.Agents, p.Constraints = p.Agents[:1], constraints
	views, err := p.Views(order)
	if err != nil {
		return nil, err
	}
	for _, t := range views[0].Tables {
		for i, place := range t.Scope {
			t.Scope[i] = levels[order[place]]
		}
	}
	return views[0].Tables, nil
}

// placeVariables returns the level of each variable, and keeps the domains of the party's own.
// It puts values in the manifest's order where that lists them. The others are for neighbours to compare.
func (a *Agent) placeVariables(p *dcop.Problem) ([]int, error) {
	view, byName := &a.Party.View, a.Manifest.Levels()
	a.Domains, a.asWritten = map[int][]dcop.Value{}, map[int][]dcop.Value{}
	var levels []int
	for i, v := range p.Variables {
		level, ok := byName[v.Name]
		if !ok {
			return nil, fmt.Errorf("variable %q is not in the manifest; use the manifest's name for it, or remove it; "+
				"if it is new, its owner runs \"pcsyncbb init\" again, and all assemble with the new card", v.Name)
		}
		l := view.Public.Levels[level]
		switch listed := a.Manifest.Values[level]; {
		case listed != nil:
			from, err := match(listed, v.Domain, "the manifest")
			if err != nil {
				return nil, fmt.Errorf("variable %q %w", v.Name, err)
			}
			reorder(p, i, from)
		case len(v.Domain) != l.Size:
			return nil, fmt.Errorf("variable %q has %d values here and %d in the manifest; correct one", v.Name, len(v.Domain), l.Size)
		default:
			if view.ValueNames == nil {
				view.ValueNames = map[int][]string{}
			}
			view.ValueNames[level] = comparableNames(v.Domain)
		}
		if l.Owner == view.Party {
			a.Domains[level], a.asWritten[level] = p.Variables[i].Domain, v.Domain
		}
		levels = append(levels, level)
	}
	for level, l := range view.Public.Levels {
		if l.Owner == view.Party && a.Domains[level] == nil {
			return nil, fmt.Errorf("the manifest gives variable %q to this party; add it, with its %d values", l.Name, l.Size)
		}
	}
	return levels, nil
}

// rescale puts a problem's costs in the manifest's units.
func rescale(p *dcop.Problem, public dcop.Public, penalties []dcop.Penalty) error {
	switch {
	case p.Objective != public.Objective:
		return fmt.Errorf("the objective is %s here and %s in the manifest; correct one",
			manifest.ObjectiveWord(p.Objective), manifest.ObjectiveWord(public.Objective))
	case p.Rounding > 0:
		return errors.New("the costs have too many digits to be held exactly; round them")
	case p.Decimals > public.Decimals:
		return fmt.Errorf("some cost has more than the manifest's %d decimals; round it, or raise decimals at all parties", public.Decimals)
	}
	if err := p.Rescale(public.Decimals, penalties, len(public.Parties)); err != nil {
		return err
	}
	if p.Cap != nil && (public.Cap == nil || *public.Cap != *p.Cap) {
		return errors.New("the maximal cost is not the manifest's cap; make them the same, or remove it here")
	}
	p.Cap = nil
	return nil
}
