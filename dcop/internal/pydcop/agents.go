package pydcop

import (
	"maps"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

// hosting gathers what a file says about who owns each variable.
type hosting struct {
	*reader
	constraints map[string]bool
	// Variables that stay together form a tree, and the entry of its root names their agent.
	parent []int
	agent  []string
}

// readAgents follows the file's hints and hosting costs, and makes each other variable a party. Those parties
// take the names of the declared agents that own nothing, if there are enough of them, and
// else those of their variables.
func (r *reader) readAgents(top mapping) error {
	names, err := agentNames(top)
	if err != nil {
		return err
	}
	h := hosting{reader: r, constraints: map[string]bool{}, agent: make([]string, len(r.draft.Variables))}
	for v := range h.agent {
		h.parent = append(h.parent, v)
	}
	for _, t := range r.draft.Tables {
		h.constraints[t.Name] = true
	}
	if err := h.readHints(top, names); err != nil {
		return err
	}
	h.nameTheRest(slices.Clone(names))
	parties := map[string]int{}
	for v := range r.draft.Variables {
		r.draft.Variables[v].Owner = r.partyNamed(h.agent[h.root(v)], parties)
	}
	return r.placeHolders(parties, names)
}

// partyNamed returns the position of a party, which it adds if it is new.
func (r *reader) partyNamed(name string, parties map[string]int) int {
	if _, ok := parties[name]; !ok {
		parties[name] = len(parties)
		r.draft.Agents = append(r.draft.Agents, name)
	}
	return parties[name]
}

func (h *hosting) root(v int) int {
	for h.parent[v] != v {
		h.parent[v] = h.parent[h.parent[v]]
		v = h.parent[v]
	}
	return v
}

func (h *hosting) nameTheRest(declared []string) {
	taken := map[string]bool{}
	var rest []int
	for v, name := range h.agent {
		if taken[name] = true; name == "" && h.root(v) == v {
			rest = append(rest, v)
		}
	}
	free := slices.DeleteFunc(declared, func(name string) bool { return taken[name] })
	for i, v := range rest {
		if len(free) >= len(rest) {
			h.agent[v] = free[i]
		} else {
			h.agent[v] = claim(h.draft.Variables[v].Name, taken)
		}
	}
}

// claim returns name, lengthened until it is not taken, and takes it.
func claim(name string, taken map[string]bool) string {
	for taken[name] {
		name += "_"
	}
	taken[name] = true
	return name
}

func (h *hosting) readHints(top mapping, declared []string) error {
	var hints mapping
	if section, ok := top.get("distribution_hints"); ok {
		var err error
		if hints, err = section.mapping(`"distribution_hints"`); err != nil {
			return err
		}
	}
	if err := hints.checkKeys("must_host", "host_with"); err != nil {
		return err
	}
	if err := top.eachList("distribution", h.host); err != nil {
		return err
	}
	if err := hints.eachList("must_host", h.host); err != nil {
		return err
	}
	h.pin(top, declared)
	return hints.eachList("host_with", h.keepTogether)
}

// eachList calls read for every line such as "a: [b, c]" under a key, if it is there.
func (m mapping) eachList(key string, read func(key node, items []node) error) error {
	section, ok := m.get(key)
	if !ok {
		return nil
	}
	lists, err := section.mapping(draft.Quote(key))
	if err != nil {
		return err
	}
	for _, e := range lists.entries {
		items := e.value.items()
		if e.value.Kind != yaml.SequenceNode && !e.value.isNull() {
			items = []node{e.value}
		}
		for _, item := range items {
			if _, err := item.text("a name under " + lists.what); err != nil {
				return err
			}
		}
		if err := read(e.key, items); err != nil {
			return err
		}
	}
	return nil
}

// host gives variables to an agent. Hosting a constraint does not make it private: "known_to" does.
func (h *hosting) host(agent node, items []node) error {
	for _, item := range items {
		v, ok := h.variables[item.Value]
		_, external := h.externals[item.Value]
		switch {
		case ok && h.agent[v] != "" && h.agent[v] != agent.Value:
			return item.errorf("variable %s is also given to agent %s; keep one owner", draft.Quote(item.Value), draft.Quote(h.agent[v]))
		case ok:
			h.agent[v] = agent.Value
		case !external && !h.constraints[item.Value]:
			return item.errorf("there is no variable or constraint %s; %s", draft.Quote(item.Value),
				draft.Suggest(item.Value, maps.Keys(h.variables), "correct the name, or remove it"))
		}
	}
	return nil
}

// keepTogether gives the variables on a line one owner, but takes none from its agent.
func (h *hosting) keepTogether(key node, items []node) error {
	first := -1
	for _, item := range append([]node{key}, items...) {
		v, ok := h.variables[item.Value]
		if !ok {
			continue
		}
		if first < 0 {
			first = v
		}
		switch a, b := h.root(first), h.root(v); {
		case h.agent[b] == "":
			h.parent[b] = a
		case h.agent[a] == "":
			h.parent[a] = b
		}
	}
	return nil
}

// agentNames returns the declared agents. As in pyDCOP, a list may name one twice.
func agentNames(top mapping) ([]string, error) {
	section, ok := top.get("agents")
	if !ok {
		return nil, nil
	}
	if err := section.checkNoConstraint(); err != nil {
		return nil, err
	}
	items := section.items()
	if section.Kind != yaml.SequenceNode {
		m, err := section.mapping(`"agents", unless it is a list,`)
		if err != nil {
			return nil, err
		}
		for _, e := range m.entries {
			items = append(items, e.key)
		}
	}
	var names []string
	seen := map[string]bool{}
	for _, item := range items {
		name, err := item.text("an agent's name")
		if err != nil {
			return nil, err
		}
		if !seen[name] {
			seen[name] = true
			names = append(names, name)
		}
	}
	return names, nil
}
