package pydcop

import "go.yaml.in/yaml/v3"

// readAgents makes each variable a party. The parties take the names of the first declared
// agents if there are enough of them, and else those of their variables.
func (r *reader) readAgents(top mapping) error {
	names, err := agentNames(top)
	if err != nil {
		return err
	}
	for i := range r.draft.Variables {
		v := &r.draft.Variables[i]
		name := v.Name
		if len(names) >= len(r.draft.Variables) {
			name = names[i]
		}
		v.Owner = i
		r.draft.Agents = append(r.draft.Agents, name)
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
