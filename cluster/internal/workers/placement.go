package workers

import "slices"

// load is how many agents a node hosts. It takes new jobs while that is below its capacity,
// and then takes its whole part of one, so that a job of any size can run.
type load struct {
	address          string
	agents, capacity int
}

func (l load) full() bool { return l.agents >= l.capacity }

// spread gives each party a node, always the one with the fewest agents. It returns nil if all
// are full. A node's parties are neighbours in the order, so the torch crosses the network less.
func spread(loads []load, parties int) []string {
	open := slices.DeleteFunc(slices.Clone(loads), load.full)
	if len(open) == 0 {
		return nil
	}
	counts := make([]int, len(open))
	for range parties {
		least := 0
		for i := range open {
			if open[i].agents+counts[i] < open[least].agents+counts[least] {
				least = i
			}
		}
		counts[least]++
	}
	var nodes []string
	for i, l := range open {
		nodes = append(nodes, slices.Repeat([]string{l.address}, counts[i])...)
	}
	return nodes
}

// evens reports whether moving one agent from any of nodes to another node makes the loads more even.
func evens(loads []load, nodes []string, to load) bool {
	return !to.full() && slices.ContainsFunc(loads, func(from load) bool {
		return from.agents >= to.agents+2 && slices.Contains(nodes, from.address)
	})
}
