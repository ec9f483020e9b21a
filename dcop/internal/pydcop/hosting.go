package pydcop

import (
	"slices"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

// hostingCosts says where the section of that name gives a cost of 0.
type hostingCosts struct {
	// freeByDefault holds the agents whose default is 0.
	freeByDefault []string
	// listed gives, by computation and then agent, whether the listed cost is 0.
	listed map[string]map[string]bool
}

// pin gives each variable that has no owner yet to the agent that hosts it at no cost, as pyDCOP's
// distribution methods do. A listed 0 comes before a default of 0, which every agent may have.
func (h *hosting) pin(top mapping, declared []string) {
	section, ok := top.get("hosting_costs")
	if !ok || h.draft.FirstReading {
		return
	}
	costs, err := readHostingCosts(section, declared)
	if err != nil {
		h.draft.Warnings = append(h.draft.Warnings, err.Error()+"; until then, hosting_costs is ignored")
		return
	}
	rank := make(map[string]int, len(declared))
	for i, name := range declared {
		rank[name] = i
	}
	var contested []string
	for v, variable := range h.draft.Variables {
		if h.agent[v] != "" {
			continue
		}
		var hosts []string
		for agent, free := range costs.listed[variable.Name] {
			if free {
				hosts = append(hosts, agent)
			}
		}
		if len(hosts) > 1 {
			contested = append(contested, variable.Name)
		}
		if len(hosts) > 0 {
			h.agent[v] = slices.MinFunc(hosts, func(a, b string) int { return rank[a] - rank[b] })
		} else if len(declared) > 1 {
			h.agent[v] = costs.onlyDefaultHost(variable.Name)
		}
	}
	if len(contested) > 0 {
		h.draft.Warn(section.pos(), "several agents list %d of the variables, first %s, at a hosting cost of 0, so the first such agent owns each; "+
			"keep one 0 for a variable", len(contested), draft.Quote(contested[0]))
	}
}

// onlyDefaultHost returns the agent whose default of 0 holds for a variable, if there is just one.
func (c hostingCosts) onlyDefaultHost(variable string) (host string) {
	for _, agent := range c.freeByDefault {
		if _, listed := c.listed[variable][agent]; listed {
			continue
		}
		if host != "" {
			return ""
		}
		host = agent
	}
	return host
}

func readHostingCosts(section node, declared []string) (hostingCosts, error) {
	costs := hostingCosts{listed: map[string]map[string]bool{}}
	agents, err := section.mapping(`"hosting_costs"`)
	if err != nil {
		return costs, err
	}
	known := map[string]bool{"default": true}
	for _, name := range declared {
		known[name] = true
		var own, listed mapping
		if n, ok := agents.get(name); ok && name != "default" {
			if own, err = n.mapping("the hosting costs of " + draft.Quote(name)); err != nil {
				return costs, err
			}
		}
		if err := own.checkKeys("default", "computations"); err != nil {
			return costs, err
		}
		fallback, ok := own.get("default")
		if !ok {
			fallback, ok = agents.get("default")
		}
		if !ok || fallback.isZero() {
			costs.freeByDefault = append(costs.freeByDefault, name)
		}
		if n, ok := own.get("computations"); ok {
			if listed, err = n.mapping(`"computations"`); err != nil {
				return costs, err
			}
		}
		for _, e := range listed.entries {
			if costs.listed[e.key.Value] == nil {
				costs.listed[e.key.Value] = map[string]bool{}
			}
			costs.listed[e.key.Value][name] = e.value.isZero()
		}
	}
	for _, e := range agents.entries {
		if !known[e.key.Value] {
			return costs, e.key.errorf("there is no agent %s; %s", draft.Quote(e.key.Value),
				draft.Suggest(e.key.Value, slices.Values(declared), `declare it under "agents"`))
		}
	}
	return costs, nil
}

func (n node) isZero() bool {
	c, err := n.cost(false)
	return err == nil && c == draft.Integer(0)
}
